use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::short_forms::ShortFields;
use super::source::{FieldPatterns, Role, Source, SourceId};
use super::{HandOver, SetFields};
use crate::error::Result;
use crate::options::{Request, Sizing};
use crate::schema::{AreaKind, Construction, KindRules, Selector, Surface};
use crate::stylesheet::Property;
use crate::text::{Case, Typeface};

/// The order of a layer that was not given one. The kinds of a basemap follow.
const BEFORE_KINDS: usize = usize::MAX / 2;

/// One source of features, and what is done with them. With no labels to make, they only help to place those of others.
pub struct Job {
    /// In a basemap.
    pub kind: Option<AreaKind>,
    pub source: Source,
    pub rules: Rules,
    pub lettering: Lettering,
    /// What it takes to set its names in place of a style's own.
    pub hand_over: HandOver,
}

/// Which labels are made, and how they compete.
pub struct Rules {
    pub of_kind: &'static KindRules,
    pub area_labels: bool,
    pub pairs: bool,
    pub callouts: bool,
    /// Lower comes first: by the setting, and then by the order of layers and kinds.
    pub priority: (i64, usize),
    /// Those of its area labels.
    pub zooms: RangeInclusive<u8>,
    pub may_overrun: bool,
    /// The sources of the lines and points that its area labels keep off.
    pub avoids: Vec<SourceId>,
    /// How many labelled levels nest within its areas: 1 for states over counties.
    pub levels_below: u8,
}

/// How the names are set.
pub struct Lettering {
    pub typeface: Typeface,
    pub sizing: Sizing,
    pub max_rows: u8,
    /// The layers of `--style` that draw the names, by their place in `Styling::layers`, each with its filter.
    pub style_layers: Vec<(usize, Property)>,
}

impl Job {
    /// With the settings for its layer or kind, the built-in font, and nothing to label yet.
    pub fn new(id: SourceId, selector: Selector, role: Role, kind: Option<AreaKind>, request: &Request) -> Job {
        let (options, settings) = (&request.options, request.settings(&selector.layer, kind));
        let (of_kind, min_size) = (KindRules::of(kind, &selector.layer), settings.min_size.unwrap_or(options.min_size));
        let usual_cap = kind.map_or(options.max_size, |_| of_kind.max_size_under(options.max_size));
        let source = Source {
            keep: FieldPatterns([options.keep.as_slice(), &options.fit_fields].concat()),
            translations: FieldPatterns(options.fit_fields.clone()),
            short_fields: ShortFields(settings.short_fields.clone().or(options.short_fields.clone())),
            group_by: settings.group_by.clone(),
            sets: SetFields::configured(&settings).unwrap_or_default(),
            ..Source::plain(id, selector, role)
        };
        let rules = Rules {
            of_kind,
            area_labels: false,
            pairs: false,
            callouts: false,
            priority: (-i64::from(settings.priority), BEFORE_KINDS + kind.map_or(0, |kind| 1 + kind as usize)),
            zooms: settings.min_zoom.unwrap_or(of_kind.zooms[0])..=settings.max_zoom.unwrap_or(of_kind.zooms[1]),
            may_overrun: !settings.no_overrun.unwrap_or(options.no_overrun),
            avoids: Vec::new(),
            levels_below: 0,
        };
        let lettering = Lettering {
            typeface: Typeface {
                fonts: Arc::default(),
                case: if settings.uppercase.unwrap_or(options.uppercase) { Case::CAPITALS } else { Case::AsWritten },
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
            style_layers: Vec::new(),
        };
        Job { kind, source, rules, lettering, hand_over: HandOver::default() }
    }

    pub fn layer(&self) -> &str {
        &self.source.selector.layer
    }

    pub fn has_labels(&self) -> bool {
        self.rules.area_labels || self.rules.pairs
    }

    pub fn construction(&self) -> Construction {
        self.rules.of_kind.construction
    }

    pub fn surface(&self) -> Surface {
        self.rules.of_kind.surface
    }

    /// Whether its names are fitted as a style draws them.
    pub fn is_styled(&self) -> bool {
        !self.lettering.style_layers.is_empty()
    }

    /// Those that give its names: tried in turn, or a line's left and right.
    pub fn name_fields(&self) -> &[String] {
        match (&self.source.role, self.source.name_layers.first()) {
            (_, Some(names)) => &names.fields,
            (Role::Areas { fields, .. }, _) => fields,
            (Role::Borders { sides }, _) => sides,
            _ => &[],
        }
    }

    pub fn is_detail(&self) -> bool {
        self.rules.of_kind.is_detail
    }

    pub fn labels_areas_at(&self, zoom: u8) -> bool {
        self.rules.area_labels && self.rules.zooms.contains(&zoom)
    }
}

/// Jobs that name the same files share their stack, as a folder of glyph ranges takes a while to read.
pub fn load_fonts(jobs: &mut [Job], request: &Request) -> Result<()> {
    let mut loaded = BTreeMap::new();
    for job in jobs {
        let settings = request.settings(job.layer(), job.kind);
        job.lettering.typeface.fonts = match loaded.entry((settings.font.clone(), settings.glyphs.clone())) {
            Entry::Occupied(known) => Arc::clone(known.get()),
            Entry::Vacant(place) => place.insert(Arc::new(request.options.fonts_for(&settings)?)).clone(),
        };
    }
    Ok(())
}
