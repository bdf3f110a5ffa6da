use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::short_forms::ShortFields;
use super::source::{FieldPatterns, Role, Source, SourceId};
use super::{HandOver, SetFields};
use crate::error::Result;
use crate::options::{Options, Sizing};
use crate::schema::{AreaKind, Selector, layer_names};
use crate::stylesheet::Property;
use crate::text::Typeface;
use crate::tile::MAX_ZOOM;

/// The order of a layer that was not given one. The kinds of a basemap follow.
const BEFORE_KINDS: usize = usize::MAX / 2;

/// What is done with the features of one source. With nothing set, they only help to name those of others.
pub struct Job {
    pub source: Source,
    /// In a basemap.
    pub kind: Option<AreaKind>,
    pub surface: Surface,
    pub area_labels: bool,
    pub pairs: bool,
    pub callouts: bool,
    /// Only the metadata suggests that the layer has anything to label.
    pub tentative: bool,
    /// Lower comes first.
    pub rank: (i64, usize),
    /// Those of its area labels.
    pub zooms: RangeInclusive<u8>,
    pub typeface: Typeface,
    pub sizing: Sizing,
    pub max_rows: u8,
    pub may_overrun: bool,
    /// The sources of the lines and points that its area labels keep off.
    pub avoids: Vec<SourceId>,
    /// How many labelled levels nest within its areas: 1 for states over counties.
    pub levels_below: u8,
    /// In order of precedence.
    pub names_from: Vec<NameLayer>,
    /// What it takes to set its names in place of a style's own.
    pub hand_over: HandOver,
    /// The layers of `--style` that draw its names, by their place in `Styling::layers`, each with its filter.
    pub style_layers: Vec<(usize, Property)>,
    /// Where the name field was not given: the next best.
    pub runners_up: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Surface {
    Land,
    InlandWater,
    Sea,
}

impl Surface {
    fn of(layer: &str, kind: Option<AreaKind>) -> Surface {
        if kind.map_or(layer_names::is_sea(layer), |kind| kind == AreaKind::Sea) {
            Surface::Sea
        } else if kind.map_or(layer_names::is_water(layer), AreaKind::is_water) {
            Surface::InlandWater
        } else {
            Surface::Land
        }
    }
}

/// The points or lines that name nameless areas.
pub struct NameLayer {
    pub selector: Selector,
    pub fields: Vec<String>,
    /// Whether its lines run along the middle of the areas.
    pub lines_too: bool,
}

impl Job {
    /// With the settings for its layer or kind, the built-in font, and nothing to label yet.
    pub fn new(id: SourceId, selector: Selector, role: Role, kind: Option<AreaKind>, options: &Options) -> Job {
        let settings = options.settings(&selector.layer, kind);
        let usual_zooms = kind.map_or(0..=MAX_ZOOM, AreaKind::zooms);
        let min_size = settings.min_size.unwrap_or(options.min_size);
        let usual_cap =
            kind.map_or(options.max_size, |kind| (kind.size_share() * options.max_size * 4.0).round() / 4.0);
        Job {
            surface: Surface::of(&selector.layer, kind),
            source: Source {
                keep: FieldPatterns([options.keep.as_slice(), &options.fit_fields].concat()),
                translations: FieldPatterns(options.fit_fields.clone()),
                short_fields: ShortFields(settings.short_fields.clone().or(options.short_fields.clone())),
                group_by: settings.group_by.clone(),
                sets: SetFields::configured(&settings).unwrap_or_default(),
                ..Source::plain(id, selector, role)
            },
            kind,
            area_labels: false,
            pairs: false,
            callouts: false,
            tentative: false,
            rank: (-i64::from(settings.priority), BEFORE_KINDS),
            zooms: settings.min_zoom.unwrap_or(*usual_zooms.start())..=settings.max_zoom.unwrap_or(*usual_zooms.end()),
            typeface: Typeface {
                fonts: Arc::default(),
                uppercase: settings.uppercase.unwrap_or(options.uppercase),
                spacing: settings.letter_spacing.unwrap_or(options.letter_spacing),
            },
            sizing: Sizing {
                placement: settings.placement.unwrap_or(options.placement),
                min_size,
                max_size: settings.max_size.unwrap_or(usual_cap).max(min_size),
                is_gentle: false,
                conform: options.conform.clone(),
            },
            max_rows: settings.max_lines.unwrap_or(options.max_lines),
            may_overrun: !settings.no_overrun.unwrap_or(options.no_overrun),
            avoids: Vec::new(),
            levels_below: 0,
            names_from: Vec::new(),
            hand_over: HandOver::default(),
            style_layers: Vec::new(),
            runners_up: Vec::new(),
        }
    }

    /// Whether its names are fitted as a style draws them.
    pub fn is_styled(&self) -> bool {
        !self.style_layers.is_empty()
    }

    /// Those that give its names: tried in turn, or a line's left and right.
    pub fn name_fields(&self) -> &[String] {
        match (&self.source.role, self.names_from.first()) {
            (_, Some(names)) => &names.fields,
            (Role::Areas { fields, .. }, _) => fields,
            (Role::Borders { sides }, _) => sides,
            _ => &[],
        }
    }

    pub fn is_detail(&self) -> bool {
        self.kind.is_some_and(AreaKind::is_detail)
    }

    pub fn labels_areas_at(&self, zoom: u8) -> bool {
        self.area_labels && self.zooms.contains(&zoom)
    }
}

/// Jobs that name the same files share their stack, as a folder of glyph ranges takes a while to read.
pub fn load_fonts(jobs: &mut [Job], options: &Options) -> Result<()> {
    let mut loaded = BTreeMap::new();
    for job in jobs {
        let settings = options.settings(&job.source.selector.layer, job.kind);
        job.typeface.fonts = match loaded.entry((settings.font.clone(), settings.glyphs.clone())) {
            Entry::Occupied(known) => Arc::clone(known.get()),
            Entry::Vacant(place) => place.insert(Arc::new(options.fonts_for(&settings)?)).clone(),
        };
    }
    Ok(())
}
