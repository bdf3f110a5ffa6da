//! `preview --style`: the user's style on the local tiles, before and after the merge.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::output::Record;
use crate::style::{self, Merge};
use crate::stylesheet::{self, text_font};
use crate::text::FontStack;

pub struct OwnStyle {
    path: PathBuf,
    unmerged: Value,
    /// The preview has all its fonts, and so serves its glyphs.
    has_local_glyphs: bool,
}

impl OwnStyle {
    pub fn read(path: &Path) -> Result<OwnStyle> {
        Ok(OwnStyle {
            path: path.into(),
            unmerged: stylesheet::unmerge(stylesheet::read(path)?),
            has_local_glyphs: false,
        })
    }

    /// Its font stacks by name, or none unless all are among these files and folders.
    pub fn load_fonts(&mut self, files: &[PathBuf], folder: Option<&Path>) -> Result<Vec<(String, FontStack)>> {
        let stacks = stylesheet::layers(&self.unmerged).iter().flat_map(text_font::stacks);
        let stacks: BTreeSet<Vec<String>> = stacks.map(|stack| stack.into_iter().map(Into::into).collect()).collect();
        let fonts: Vec<FontStack> =
            stacks.iter().map(|names| FontStack::named(names, files, folder)).collect::<Result<_>>()?;
        self.has_local_glyphs = (folder.is_some() || !files.is_empty()) && !fonts.iter().any(FontStack::is_guess);
        Ok(fonts.into_iter().filter(|_| self.has_local_glyphs).map(|stack| (stack.name().into(), stack)).collect())
    }

    /// With `tiles` for each source that is this tileset. All else is loaded from where the style says.
    pub fn before(&self, archive: &Archive, record: &Record, tiles: &str, glyphs: &str) -> Value {
        let (mut style, local) = (self.unmerged.clone(), style::source(archive, Some(tiles)));
        let in_tileset = archive.metadata().vector_layers();
        let in_tileset = in_tileset.iter().map(|(name, _)| name.as_str()).filter(|_| !record.options.labels_only);
        for id in stylesheet::sources_drawing(&self.unmerged, &in_tileset.collect()) {
            let mut source = local.clone();
            for key in ["attribution", "promoteId"] {
                self.unmerged["sources"][id].get(key).into_iter().for_each(|own| source[key] = own.clone());
            }
            style["sources"][id] = source;
        }
        if self.has_local_glyphs {
            style["glyphs"] = glyphs.into();
        }
        style
    }

    pub fn after(
        &self,
        archive: &Archive,
        record: &Record,
        tiles: &str,
        glyphs: &str,
        warn: fn(&str),
    ) -> Result<Value> {
        let how = Merge { source: None, url: Some(tiles), language: None };
        style::merge(self.before(archive, record, tiles, glyphs), archive, record, &how, warn)
            .map_err(|(cause, cure)| Error::input(&self.path, cause, cure))
    }
}
