//! One feature of a label layer, and the attributes that it may have.

use std::borrow::Cow;

use crate::geometry::{Point, Rect, clip, polyline};
use crate::layout::{LabelPart, Setting};
use crate::place::leader::Side;
use crate::stylesheet::SOURCE_FIELD_PREFIX;
use crate::survey::{Attributes, Plan};
use crate::tile::{LabelLayer, LayerBuilder, TILE_PX, TileId, TileRange, Value};

/// The contract's attributes with their types. A kept field of one of these names is left out.
pub const FIELDS: [(&str, &str); 12] = [
    ("name", "String"),
    ("layer", "String"),
    ("zoom", "Number"),
    ("size", "Number"),
    ("spacing", "Number"),
    ("minzoom", "Number"),
    ("quality", "Number"),
    ("repeat", "Boolean"),
    ("side", "String"),
    ("pair", "Number"),
    ("maxzoom", "Number"),
    ("anchor", "String"),
];

/// The attributes that came after format version 1. A kept field of one of these names takes its place.
pub const LATER_FIELDS: [(&str, &str); 12] = [
    ("label_kind", "String"),
    ("max_size", "Number"),
    ("grows_from", "Number"),
    ("full_name", "String"),
    ("overrun", "Boolean"),
    (TEXT, "String"),
    (SPARE_TEXT, "String"),
    (CLASS, "Number"),
    ("spread", "Number"),
    (HAS_LETTERS, "Boolean"),
    (DATA_NAME, "String"),
    (BESIDE, "String"),
];

/// `above` or `below`, on a twin that is anchored on the line that it names.
pub const BESIDE: &str = "beside";

/// The name in the data, on a label to which a correction gives another text.
pub const DATA_NAME: &str = "data_name";

/// `true` on the line of a label whose letters are in `label_letter`.
pub const HAS_LETTERS: &str = "has_letters";

/// The place of the label's class among those in the config file, from 1.
pub const CLASS: &str = "label_class";

/// The name in the case in which it is drawn.
pub const TEXT: &str = "text";
/// The same, on a label on which a kept field has taken the place of `TEXT`.
pub const SPARE_TEXT: &str = "label_text";

/// Of a twin or a letter, in degrees clockwise. No kept field takes its place.
pub const ANGLE: &str = "angle";

/// Adds the `features` that hold `part` at zoom `z`, each with its path from the corner of its tile. `None` if it is off the map.
///
/// A text goes whole into the tile that holds its midpoint. A leader is clipped into each tile that it crosses.
pub fn in_tiles(mut part: LabelPart, z: u8, features: &mut Vec<(TileId, LabelPart)>) -> Option<()> {
    /// In pixels: enough for the width of a line to be drawn over a seam.
    const BUFFER: f64 = 4.0;
    /// In pixels. MapLibre rounds the midpoint to a tile unit, and drops a label if that puts it on the far edge.
    const INSET: f64 = 0.125;
    if part.layer == LabelLayer::Leader {
        for tile in TileRange::covering(&Rect::around(&part.path).padded(BUFFER), z).tiles() {
            for run in clip::line(&part.path, &tile.range().rect().padded(BUFFER)) {
                let path = run.into_iter().map(|p| p - tile.origin()).collect();
                features.push((tile, LabelPart { path, ..part.clone() }));
            }
        }
        return Some(());
    }
    part.path.iter_mut().for_each(|p| *p = LayerBuilder::snap(*p));
    let mid = polyline::midpoint(&part.path);
    let (tile, shift) = TileId::holding(mid, z)?;
    let local = mid + shift - tile.origin();
    let nudge = LayerBuilder::snap(local.clamp(Point::splat(INSET), Point::splat(TILE_PX - INSET)) - local);
    part.path.iter_mut().for_each(|p| *p += shift - tile.origin() + nudge);
    features.push((tile, part));
    Some(())
}

/// The attributes that are not text.
fn values_of(setting: &Setting, z: u8) -> impl Iterator<Item = (&'static str, Value)> {
    let numbers = [
        ("zoom", Some(z.into())),
        (ANGLE, setting.angle),
        ("size", setting.size),
        ("spacing", Some(setting.spacing).filter(|&spacing| spacing > 0.0)),
        ("spread", setting.spread),
        ("quality", setting.quality),
        ("max_size", setting.max_size),
        ("minzoom", Some(setting.minzoom)),
        ("maxzoom", setting.maxzoom),
        ("grows_from", setting.grows_from),
    ];
    let flags = [("overrun", setting.overrun), ("repeat", setting.repeat), (HAS_LETTERS, setting.has_letters)];
    let flags = flags.into_iter().filter(|flag| flag.1);
    let numbers = numbers.into_iter().filter_map(|(field, value)| Some((field, number(value?))));
    let pair = setting.half.map(|half| ("pair", Value::Unsigned(half.pair)));
    numbers.chain(flags.map(|(field, _)| (field, Value::Bool(true)))).chain(pair)
}

impl LabelPart {
    pub(super) fn add_to(&self, builder: &mut LayerBuilder, z: u8, plan: &Plan) {
        let job = plan.job(self.attributes.source);
        let Attributes { kept, translations, id, .. } = &*self.attributes;
        let (name, full_name) = self.names();
        let is_reserved = |field: &str| {
            FIELDS.iter().any(|(reserved, _)| *reserved == field) || (field == ANGLE && self.layer.is_turned())
        };
        let is_free = |field: &str| kept.iter().all(|(kept, _)| kept != field) || is_reserved(field);
        // A name that must fit is stored with its own breaks.
        let broken = |field: &str, value: &Value| {
            let (stack, Value::Text(text)) = (self.stack.as_ref()?, value) else { return None };
            let index =
                translations.iter().position(|it| it == text).filter(|_| job.source.translations.matches(field))?;
            stack.translations.get(index)
        };
        let (drawn, letter) = (self.drawn_text(), self.setting.letter.map(String::from));
        let name = letter.as_deref().unwrap_or(if self.is_new_to_styles() { "" } else { name });
        let texts = [
            ("name", Some(name)),
            drawn.as_ref().map_or((TEXT, None), |(field, text)| (field, Some(text))),
            ("layer", Some(&job.source.selector.layer)),
            ("full_name", (name != full_name).then_some(full_name)),
            (DATA_NAME, self.attributes.new_name().map(|_| self.attributes.name.as_str())),
            ("label_kind", job.kind.map(|kind| kind.name())),
            ("side", self.setting.half.map(|half| if half.is_left { "left" } else { "right" })),
            (BESIDE, self.setting.is_above.map(|is_above| if is_above { "above" } else { "below" })),
            ("anchor", self.setting.side.map(Side::anchor)),
        ];
        let mut tags: Vec<(&str, Value)> = Vec::with_capacity(FIELDS.len() + kept.len());
        tags.extend(texts.into_iter().filter_map(|(field, text)| Some((field, Value::Text(text?.into())))));
        values_of(&self.setting, z).for_each(|tag| tags.push(tag));
        tags.extend(self.attributes.class_number.map(|class| (CLASS, number(class.get().into()))));
        tags.retain(|(field, _)| is_free(field));
        for (field, value) in kept.iter().filter(|(field, _)| !is_reserved(field)) {
            tags.push((field, broken(field, value).map_or_else(|| value.clone(), |text| Value::Text(text.clone()))));
        }
        let for_style: Vec<(String, &Value)> = self.for_style(plan).collect();
        tags.extend(for_style.iter().map(|(field, value)| (field.as_str(), (*value).clone())));
        builder.add(id.filter(|_| self.setting.half.is_none()), &self.path, &tags);
    }

    /// Whether a style of format version 2 must pass over it, and knows its layer.
    fn is_new_to_styles(&self) -> bool {
        self.attributes.is_new_to_styles || (self.setting.is_of_line && self.layer == LabelLayer::Overzoom)
    }

    /// The text that is drawn, and the whole name on one line: in a style's language, where the text starts with that.
    fn names(&self) -> (&String, &String) {
        let (name, drawn) = (&self.attributes.name, self.stack.as_ref().map(|stack| &stack.name));
        if let Some(new_name) = self.attributes.new_name() {
            return (drawn.unwrap_or(self.attributes.text()), new_name);
        }
        let Some(drawn) = drawn else { return (name, name) };
        let letters = |text: &str| text.replace(char::is_whitespace, "");
        let begun = self.attributes.names_for_style().filter(|text| letters(drawn).starts_with(&letters(text)));
        (drawn, begun.max_by_key(|text| text.len()).unwrap_or(name))
    }

    /// With the attribute that holds it, unless a style may as well draw `name`.
    fn drawn_text(&self) -> Option<(&'static str, Cow<'_, str>)> {
        let (name, is_taken) = (self.names().0, self.attributes.kept.iter().any(|(field, _)| field == TEXT));
        let text = self.setting.letter.is_none().then(|| self.setting.case.apply(name))?;
        (is_taken || self.is_new_to_styles() || text != *name)
            .then_some((if is_taken { SPARE_TEXT } else { TEXT }, text))
    }

    /// The fields by which a merged style chooses an area label's layer and paint. A kept field of the same name wins.
    pub(super) fn for_style<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (String, &'a Value)> {
        let (hand_over, attributes) = (&plan.job(self.attributes.source).hand_over, &self.attributes);
        let is_area = (self.layer.has_own_labels() || self.layer.is_turned()) && self.setting.half.is_none();
        let fields = attributes.for_style.iter().filter(move |(field, _)| is_area && hand_over.fields.contains(field));
        let fields = fields.map(|(field, value)| (format!("{SOURCE_FIELD_PREFIX}{field}"), value));
        fields.filter(|(field, _)| attributes.kept.iter().all(|(kept, _)| kept != field))
    }

    /// Those of `LATER_FIELDS` that only some labels have.
    pub(super) fn occasional_fields(&self) -> impl Iterator<Item = &'static str> + '_ {
        let (name, full_name) = self.names();
        let Setting { max_size, grows_from, overrun, spread, has_letters, letter, .. } = self.setting;
        let fields = [
            ("max_size", max_size.is_some()),
            ("grows_from", grows_from.is_some()),
            ("overrun", overrun),
            (CLASS, self.attributes.class_number.is_some()),
            ("full_name", name != full_name || letter.is_some() || self.is_new_to_styles()),
            ("spread", spread.is_some()),
            (HAS_LETTERS, has_letters),
            (BESIDE, self.setting.is_above.is_some()),
            (DATA_NAME, self.attributes.new_name().is_some()),
        ];
        fields.into_iter().filter_map(|(field, has_it)| has_it.then_some(field)).chain(self.drawn_text().map(|it| it.0))
    }
}

/// Whole numbers are stored as such, in fewer bytes. Others are doubles, so that 3.2 reads as 3.2.
pub(super) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value >= 0.0 { Value::Unsigned(value as u64) } else { Value::Double(value) }
}
