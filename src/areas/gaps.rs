//! What a basemap lacks for the names of a kind.

use super::MapReader;
use crate::message::list;
use crate::schema::AreaKind;
use crate::stitch::Reason;
use crate::tile::{TILE_PX, lon_lat};

impl MapReader<'_> {
    /// In words.
    pub fn gaps(&self, kind: AreaKind) -> Vec<String> {
        let jobs = || self.plan.jobs.iter().filter(|job| job.kind == Some(kind) && job.rules.area_labels);
        let Some(job) = jobs().next() else { return Vec::new() };
        if !jobs().any(|job| self.may_have_names(job)) {
            return vec!["no point or line has a name".into()];
        }
        let has_no_lines = kind.is_level() && !self.gazetteer.first_lines.contains_key(&kind);
        let (outlined, mut others): (Vec<_>, Vec<_>) = self.regions(job).partition(|it| it.2 != Reason::NoOutline);
        others.retain(|other| outlined.iter().all(|it| it.1 != other.1));
        let place = |at: &crate::geometry::Point| {
            let [lon, lat] = lon_lat(*at * TILE_PX, 0);
            format!(
                "{:.1}°{} {:.1}°{}",
                lat.abs(),
                if lat < 0.0 { 'S' } else { 'N' },
                lon.abs(),
                if lon < 0.0 { 'W' } else { 'E' }
            )
        };
        let nameless = self.regions.nameless(kind);
        let gaps = [
            has_no_lines.then(|| "there are no border lines".into()),
            (!others.is_empty())
                .then(|| format!("no outline closes round the point of {}", list(others.iter().map(|it| it.1)))),
            (!nameless.is_empty()).then(|| format!("no point names the land at {}", list(nameless.iter().map(place)))),
        ];
        gaps.into_iter().flatten().collect()
    }
}
