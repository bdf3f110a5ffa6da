//! The site for the tileset as it is now, which is opened anew when it has been labelled again.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use serde_json::json;

use super::routes::{Reply, Site};
use crate::error::Result;

pub struct Current<'a> {
    open: &'a (dyn Fn() -> Result<Site> + Sync),
    /// With the time at which it was opened, by which a page tells one build from the next.
    site: Mutex<(Arc<Site>, SystemTime)>,
}

impl<'a> Current<'a> {
    pub fn new(open: &'a (dyn Fn() -> Result<Site> + Sync)) -> Result<Self> {
        Ok(Current { open, site: Mutex::new((open()?.into(), SystemTime::now())) })
    }

    /// `target` is a path with any query, and `host` is how the browser reached this server.
    pub fn get(&self, target: &str, host: &str) -> Reply {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let mut current = self.site.lock().unwrap_or_else(PoisonError::into_inner);
        // A file that cannot be read leaves the last one on show. Tiles do not ask, so that a view is of one build.
        let may_reopen = ["/", "/status.json", "/tiles.json"].contains(&path) && current.0.archive.is_outdated();
        let reopened = may_reopen.then(|| (self.open)().map(|site| *current = (site.into(), SystemTime::now())));
        let (site, opened) = current.clone();
        drop(current);
        if path != "/status.json" {
            return site.get(path, query, host);
        }
        let build = opened.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_micros().to_string();
        let problem = reopened.and_then(Result::err).map(|error| crate::cli::with_flags(error).to_string());
        Reply::json(&json!({"build": build, "problem": problem}))
    }
}
