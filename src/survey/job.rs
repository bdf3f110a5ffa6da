use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use super::classes::Class;
use super::short_forms::ShortFields;
use super::source::{FieldPatterns, Role, Source, SourceId};
use super::{Attributes, HandOver, SetFields};
use crate::error::Result;
use crate::options::{LayerOptions, Request, Sizing};
use crate::schema::{AreaKind, Construction, KindRules, Selector, Surface};
use crate::stylesheet::Property;
use crate::text::{Case, FontStack, Typeface};

/// The order of the first layer that divides the land. Those that were given an order come before it.
const DIVIDING: usize = usize::MAX / 4;
/// The order of any other layer. The kinds of a basemap follow.
const BEFORE_KINDS: usize = usize::MAX / 2;
/// The user's lines follow all kinds.
const LINES_AFTER: usize = 1 + AreaKind::ALL.len();

/// One source of features, and what is done with them. With no labels to make, they only help to place those of others.
pub struct Job {
    /// In a basemap.
    pub kind: Option<AreaKind>,
    pub source: Source,
    pub rules: Rules,
    pub lettering: Lettering,
    /// In the order of `source.classes`.
    pub classes: Vec<Class>,
    /// What it takes to set its names in place of a style's own.
    pub hand_over: HandOver,
    /// The largest size that a correction may give one of its labels.
    corrected_cap: f64,
}

/// Which labels are made, and how they compete.
#[derive(Clone)]
pub struct Rules {
    pub of_kind: &'static KindRules,
    /// Own labels, of areas or of lines.
    pub area_labels: bool,
    pub pairs: bool,
    pub callouts: bool,
    /// Lower comes first: by the setting, and then by the order of layers and kinds.
    pub priority: (i64, usize),
    /// Those of its area labels.
    pub zooms: RangeInclusive<u8>,
    pub may_overrun: bool,
    /// The name of a line lies on the line, and not beside it.
    pub on_line: bool,
    /// The sources of the lines and points that its area labels keep off.
    pub avoids: Vec<SourceId>,
    /// How many labelled levels nest within its areas: 1 for states over counties.
    pub levels_below: u8,
}

/// How the names are set.
#[derive(Clone)]
pub struct Lettering {
    pub typeface: Typeface,
    /// The case that its own table asks for, which overrules a style.
    pub asked_case: Option<Case>,
    pub is_turkic: bool,
    pub sizing: Sizing,
    pub max_rows: u8,
    /// The layers of `--style` that draw the names, by their place in `Styling::layers`, each with its filter.
    pub style_layers: Vec<(usize, Property)>,
}

impl Rules {
    /// Takes what a table of the config file says.
    pub(super) fn apply(&mut self, settings: &LayerOptions) {
        if settings.priority != 0 {
            self.priority.0 = -i64::from(settings.priority);
        }
        self.zooms = settings.min_zoom.unwrap_or(*self.zooms.start())..=settings.max_zoom.unwrap_or(*self.zooms.end());
        self.may_overrun = settings.no_overrun.map_or(self.may_overrun, |is_barred| !is_barred);
        self.on_line = settings.on_line.unwrap_or(self.on_line);
    }

    /// For the layer that has this `place` among those that divide the land.
    pub(super) fn bring_forward(&mut self, place: usize) {
        self.priority.1 = self.priority.1.min(DIVIDING + place);
    }

    pub fn label_areas_at(&self, zoom: u8) -> bool {
        self.area_labels && self.zooms.contains(&zoom)
    }
}

impl Lettering {
    /// Takes what a table of the config file says, but for its fonts.
    pub(super) fn apply(&mut self, settings: &LayerOptions) {
        let Lettering { typeface, sizing, .. } = self;
        let case = |uppercase| if uppercase { Case::Capitals { is_turkic: self.is_turkic } } else { Case::AsWritten };
        self.asked_case = settings.uppercase.map(case).or(self.asked_case);
        typeface.case = self.asked_case.unwrap_or(typeface.case);
        typeface.spacing = settings.letter_spacing.unwrap_or(typeface.spacing);
        sizing.placement = settings.placement.unwrap_or(sizing.placement);
        sizing.min_size = settings.min_size.unwrap_or(sizing.min_size);
        sizing.max_size = settings.max_size.unwrap_or(sizing.max_size).max(sizing.min_size);
        self.max_rows = settings.max_lines.unwrap_or(self.max_rows);
    }
}

impl Job {
    /// With the settings for its layer or kind, the built-in font, and nothing to label yet.
    pub fn new(id: SourceId, selector: Selector, role: Role, kind: Option<AreaKind>, request: &Request) -> Job {
        let (options, settings) = (&request.options, request.settings(&selector.layer, kind));
        let is_line_layer = kind.is_none() && matches!(role, Role::Lines { .. });
        let on_line = settings.on_line == Some(true);
        let of_kind = if is_line_layer { KindRules::of_lines(on_line) } else { KindRules::of(kind, &selector.layer) };
        let has_own_cap = kind.is_some() || is_line_layer;
        let usual_cap = if has_own_cap { of_kind.max_size_under(options.max_size) } else { options.max_size };
        let source = Source {
            keep: FieldPatterns([options.keep.as_slice(), &options.fit_fields].concat()),
            translations: FieldPatterns(options.fit_fields.clone()),
            short_fields: ShortFields(settings.short_fields.clone().or(options.short_fields.clone())),
            group_by: settings.group_by.clone(),
            sets: SetFields::configured(&settings).unwrap_or_default(),
            ..Source::plain(id, selector, role)
        };
        let mut rules = Rules {
            of_kind,
            area_labels: false,
            pairs: false,
            callouts: false,
            priority: (
                0,
                BEFORE_KINDS + kind.map_or(usize::from(is_line_layer) * LINES_AFTER, |kind| 1 + kind as usize),
            ),
            zooms: of_kind.zooms[0]..=of_kind.zooms[1],
            may_overrun: !options.no_overrun,
            on_line,
            avoids: Vec::new(),
            levels_below: 0,
        };
        let (case, spacing) =
            (if options.uppercase { Case::CAPITALS } else { Case::AsWritten }, options.letter_spacing);
        let mut lettering = Lettering {
            typeface: Typeface { fonts: Arc::default(), case, spacing },
            asked_case: None,
            is_turkic: false,
            sizing: Sizing {
                placement: options.placement,
                min_size: options.min_size,
                max_size: usual_cap,
                conform: options.conform.clone(),
            },
            max_rows: options.max_lines,
            style_layers: Vec::new(),
        };
        rules.apply(&settings);
        lettering.apply(&settings);
        let (classes, hand_over) = (Vec::new(), HandOver::default());
        let sizes = request.corrections.iter().flat_map(|it| [it.min_size, it.max_size]).flatten();
        Job { kind, source, rules, lettering, classes, hand_over, corrected_cap: sizes.fold(0.0, f64::max) }
    }

    /// Those of the feature's correction, or of its class, or else the job's.
    pub fn rules_for<'a>(&'a self, feature: &'a Attributes) -> &'a Rules {
        let usual = || self.class_of(feature).map_or(&self.rules, |class| &class.rules);
        feature.corrected.as_ref().map_or_else(usual, |corrected| &corrected.rules)
    }

    pub fn lettering_for<'a>(&'a self, feature: &'a Attributes) -> &'a Lettering {
        let usual = || self.class_of(feature).map_or(&self.lettering, |class| &class.lettering);
        feature.corrected.as_ref().map_or_else(usual, |corrected| &corrected.lettering)
    }

    fn class_of(&self, feature: &Attributes) -> Option<&Class> {
        self.classes.get(usize::from(feature.class_number?.get()) - 1)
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
        match (&self.source.role, self.source.name_layers.iter().find(|names| names.is_evidence)) {
            (_, Some(names)) => &names.fields,
            (Role::Areas { fields, .. } | Role::Lines { fields }, _) => fields,
            (Role::Borders { sides }, _) => sides,
            _ => &[],
        }
    }

    /// Whether the tiles hold its areas as polygons.
    pub fn has_polygons(&self) -> bool {
        self.kind.is_none_or(AreaKind::has_polygons)
    }

    pub fn is_of_lines(&self) -> bool {
        self.construction() == Construction::Lines
    }

    pub fn is_detail(&self) -> bool {
        self.rules.of_kind.is_detail
    }

    pub fn highest_cap(&self) -> f64 {
        let of_classes = self.classes.iter().map(|class| class.lettering.sizing.max_size);
        of_classes.fold(self.lettering.sizing.max_size.max(self.corrected_cap), f64::max)
    }

    /// Those of any class.
    pub fn labels_areas_at(&self, zoom: u8) -> bool {
        self.rules.label_areas_at(zoom) || self.classes.iter().any(|class| class.rules.label_areas_at(zoom))
    }
}

/// The stacks that have been read, by their files. A folder of glyph ranges takes a while to read.
#[derive(Default)]
pub struct LoadedFonts(BTreeMap<(Vec<PathBuf>, Option<PathBuf>), Arc<FontStack>>);

impl LoadedFonts {
    pub fn get(&mut self, settings: &LayerOptions, request: &Request) -> Result<Arc<FontStack>> {
        Ok(match self.0.entry((settings.font.clone(), settings.glyphs.clone())) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(place) => place.insert(Arc::new(request.options.fonts_for(settings)?)).clone(),
        })
    }
}
