//! The output's metadata, and the record of the run that is kept in it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::feature::{ANGLE, FIELDS, LATER_FIELDS};
use super::report::LayerReport;
use super::tiles::Written;
use crate::archive::{Archive, Metadata};
use crate::error::{Error, Result};
use crate::lenient::known_parts;
use crate::options::Options;
use crate::schema::AreaKind;
use crate::stylesheet::TextLayer;
use crate::survey::{Catalog, HandOver, Plan};
use crate::tile::LabelLayer;

const KEY: &str = "arclabel";
const FORMAT_VERSION: u64 = 2;

/// What `style`, `preview` and `score` need to know of a labelled tileset.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub format_version: u64,
    pub generator: String,
    #[serde(deserialize_with = "known_parts")]
    pub options: Options,
    /// Of a basemap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    pub layers: Vec<LayerRecord>,
    /// With `--style`: the fingerprints of its layers, in whose fonts and case the names were measured.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub fitted_to: BTreeSet<String>,
}

/// How the names of one source layer or kind were measured, and so must be drawn.
#[derive(Serialize, Deserialize)]
pub struct LayerRecord {
    pub layer: String,
    #[serde(default, deserialize_with = "known_parts", skip_serializing_if = "Option::is_none")]
    pub kind: Option<AreaKind>,
    /// Those that gave the names.
    pub fields: Vec<String>,
    /// Labels that differ in these may overlap, so a style must show only some.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub filter_fields: Vec<String>,
    pub font: String,
    pub uppercase: bool,
    pub max_size: f64,
    /// It has no area labels.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pairs_only: bool,
    #[serde(default, deserialize_with = "known_parts")]
    pub hand_over: HandOver,
}

impl Record {
    pub fn read(archive: &Archive) -> Result<Record> {
        let fail = |cause: &str, cure: &str| Error::mismatch(archive.path(), cause, cure);
        let text =
            archive.metadata().get(KEY).ok_or_else(|| fail("has no labels", "run arclabel label on it first"))?;
        let damaged = || fail("its arclabel metadata is damaged", "run arclabel label on it again");
        let value: Value = serde_json::from_str(text).map_err(|_| damaged())?;
        if value["format_version"].as_u64().is_some_and(|version| version > FORMAT_VERSION) {
            return Err(fail("was labelled in a newer format", "upgrade arclabel"));
        }
        serde_json::from_value(value).map_err(|_| damaged())
    }

    fn of(plan: &Plan) -> Record {
        let mut options = plan.options.clone();
        for path in options.paths_mut() {
            // JSON has no way to write a path that is not Unicode.
            *path = std::path::absolute(&path).unwrap_or_else(|_| path.clone()).to_string_lossy().into_owned().into();
        }
        let record = |planned: LayerReport| {
            let job = plan.job(planned.source());
            let (font, uppercase) = (job.typeface.fonts.name().into(), job.typeface.uppercase);
            LayerRecord {
                layer: planned.layer,
                kind: job.kind,
                fields: planned.fields,
                filter_fields: planned.filter_fields,
                font,
                uppercase,
                max_size: job.sizing.max_size,
                pairs_only: !job.area_labels,
                hand_over: job.hand_over.clone(),
            }
        };
        let layers = LayerReport::planned(plan).into_iter().map(record).collect();
        Record {
            format_version: FORMAT_VERSION,
            generator: concat!("arclabel ", env!("CARGO_PKG_VERSION")).into(),
            options,
            schema: plan.basemap.as_ref().map(|basemap| basemap.schema.clone()),
            layers,
            fitted_to: plan.styling.iter().flat_map(|styling| &styling.layers).map(TextLayer::fingerprint).collect(),
        }
    }
}

/// All that the input had, with the label layers, the record, and whatever a client needs that it lacked.
pub fn metadata(archive: &Archive, catalog: &Catalog, plan: &Plan, written: &Written) -> Metadata {
    let mut metadata = archive.metadata().clone();
    let mut json = metadata.json().unwrap_or_else(|| {
        if let Some(broken) = archive.metadata().get("json") {
            metadata.set("json_unparsed", broken);
        }
        Map::new()
    });
    let mut layers: Vec<Value> = archive
        .metadata()
        .vector_layers()
        .into_iter()
        .filter(|(_, layer)| LabelLayer::declared(layer).is_none())
        .map(|(_, layer)| layer)
        .collect();
    for (name, info) in catalog.map_layers() {
        if !layers.iter().any(|layer| layer["id"] == name) {
            layers.push(
                json!({"id": name, "minzoom": info.zooms.first(), "maxzoom": info.zooms.last(), "fields": info.fields}),
            );
        }
    }
    let mut zooms = archive.zooms();
    if plan.options.labels_only {
        (zooms, layers) = (plan.zooms.clone(), Vec::new());
        json.remove("tilestats");
        metadata.remove(|name| ["minzoom", "maxzoom", "strategies", "generator_options"].contains(&name));
    }
    for (layer, contents) in &written.layers {
        let is_used = |field: &str| {
            contents.occasional.contains(field)
                || (field == "label_kind" && plan.basemap.is_some() && *layer != LabelLayer::Point)
        };
        let later = LATER_FIELDS.iter().filter(|(field, _)| is_used(field));
        let own = FIELDS.iter().filter(|(field, _)| has_field(*layer, field)).chain(later).copied();
        let own = own.chain((*layer == LabelLayer::Overzoom).then_some((ANGLE, "Number")));
        let kept = contents
            .kept
            .iter()
            .map(|(field, kind)| (field.as_str(), *kind))
            .filter(|kept| *layer == LabelLayer::Point || FIELDS.iter().all(|own| own.0 != kept.0));
        let fields: Map<String, Value> = own.chain(kept).map(|(field, kind)| (field.into(), kind.into())).collect();
        layers.push(json!({"id": layer.name(), "minzoom": contents.zooms.first(), "maxzoom": contents.zooms.last(), "fields": fields}));
    }
    json.insert("vector_layers".into(), layers.into());
    metadata.set("json", Value::Object(json));
    metadata.set_if_missing("name", archive.path().file_stem().unwrap_or_default().to_string_lossy());
    metadata.set_if_missing("format", "pbf");
    metadata.set_if_missing("minzoom", zooms.first().unwrap_or(&0));
    metadata.set_if_missing("maxzoom", zooms.last().unwrap_or(&0));
    metadata.set(KEY, json!(Record::of(plan)));
    metadata
}

fn has_field(layer: LabelLayer, field: &str) -> bool {
    match field {
        _ if layer == LabelLayer::Point => LabelLayer::MARKS.contains(&field),
        "repeat" | "side" | "pair" if layer == LabelLayer::Overzoom => true,
        "size" | "spacing" | "quality" => layer != LabelLayer::Leader,
        "repeat" => layer == LabelLayer::Area,
        "side" | "pair" => layer == LabelLayer::Boundary,
        "anchor" => layer == LabelLayer::Callout,
        "maxzoom" => matches!(layer, LabelLayer::Callout | LabelLayer::Leader),
        _ => true,
    }
}
