//! Which of a tileset's features get stand-ins, so that a style can give up their names where arclabel sets them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Job, Role};
use crate::schema::Construction;
use crate::stylesheet::NameFeatures;
use crate::tile::Kind;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HandOver {
    /// The features from which a style may draw the job's names.
    pub names: Vec<NameFeatures>,
    /// The fields of such a feature that labels carry.
    pub fields: BTreeSet<String>,
    /// The first zoom with stand-ins for them, and the last unless they go on past the top. `None` if none are written.
    pub zooms: Option<(u8, Option<u8>)>,
}

impl HandOver {
    /// With no style to go by, and before the zooms are known.
    pub fn of(job: &Job, has_style: bool) -> HandOver {
        let borrowed = job.source.name_layers.iter().map(|names| {
            let geometries = match (job.construction(), names.lines_too) {
                (Construction::Channels, _) if names.is_evidence => vec![Kind::Line],
                (_, true) => vec![Kind::Point, Kind::Line],
                (_, false) => vec![Kind::Point],
            };
            NameFeatures {
                selector: names.selector.clone(),
                geometries,
                fields: names.fields.clone(),
                is_unseen: names.is_unseen,
            }
        });
        let own = match &job.source.role {
            // The styles of basemaps hardly ever label polygons, and there are a great many.
            Role::Areas { fields, .. } if !fields.is_empty() && (job.kind.is_none() || has_style) => {
                Some(NameFeatures {
                    selector: job.source.selector.clone(),
                    geometries: vec![Kind::Polygon],
                    fields: fields.clone(),
                    is_unseen: false,
                })
            }
            Role::Lines { fields } => Some(NameFeatures {
                selector: job.source.selector.clone(),
                geometries: vec![Kind::Line],
                fields: fields.clone(),
                is_unseen: false,
            }),
            _ => None,
        };
        let names: Vec<NameFeatures> = borrowed.chain(own).collect();
        // A style tells one class from another by these.
        let selectors = names.iter().map(|names| &names.selector);
        let classes = selectors.flat_map(|selector| selector.filter.keys().chain(selector.except.keys()));
        HandOver { fields: classes.chain(job.source.sets.all()).cloned().collect(), names, zooms: None }
    }

    /// Those that have stand-ins at `zoom`.
    pub fn names_at(&self, zoom: u8) -> impl Iterator<Item = &NameFeatures> {
        let is_on = self.zooms.is_some_and(|(first, last)| first <= zoom && last.is_none_or(|last| zoom <= last));
        self.names.iter().filter(move |_| is_on)
    }
}

/// `zooms` are those that get labels, and `open_end` is the last of them if it is also shown overzoomed.
pub fn set_zooms(job: &mut Job, zooms: &[u8], open_end: Option<u8>) {
    let own = || zooms.iter().copied().filter(|&zoom| job.labels_areas_at(zoom));
    let range = own().next().zip(own().next_back()).filter(|_| !job.hand_over.names.is_empty());
    job.hand_over.zooms = range.map(|(first, last)| (first, Some(last).filter(|&last| Some(last) != open_end)));
}
