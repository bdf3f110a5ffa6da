//! The output's metadata.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::feature::{ANGLE, FIELDS, LATER_FIELDS};
use super::record::{KEY, Record};
use super::tiles::{Written, WrittenLayer};
use crate::archive::{Archive, Checksum, Metadata};
use crate::survey::{Catalog, Plan};
use crate::tile::LabelLayer;

/// All that the input had, with the label layers, the record, and whatever a client needs that it lacked.
pub fn metadata(
    archive: &Archive,
    catalog: &Catalog,
    plan: &Plan,
    written: &Written,
    output: &Path,
    reasons: Checksum,
) -> Metadata {
    let mut metadata = archive.metadata().clone();
    let mut json = metadata.json().unwrap_or_else(|| {
        if let Some(broken) = archive.metadata().get("json") {
            metadata.set("json_unparsed", broken);
        }
        Map::new()
    });
    let mut layers = of_map(archive, catalog);
    let mut zooms = archive.zooms();
    if plan.options().labels_only {
        (zooms, layers) = (plan.zooms.clone(), Vec::new());
        json.remove("tilestats");
        metadata.remove(|name| ["minzoom", "maxzoom", "strategies", "generator_options"].contains(&name));
    }
    layers.extend(written.layers.iter().map(|(&layer, contents)| of_labels(layer, contents, plan)));
    // A style must be ready for the letters of a later build, and MapLibre faults a layer that its source does not list.
    let has_none_yet = plan.has_letters && !written.layers.contains_key(&LabelLayer::Letter);
    let unwritten =
        written.layers.get(&LabelLayer::Area).or(written.layers.get(&LabelLayer::Line)).filter(|_| has_none_yet);
    let unwritten = unwritten.map(|areas| WrittenLayer { zooms: areas.zooms.clone(), ..WrittenLayer::default() });
    layers.extend(unwritten.map(|letters| of_labels(LabelLayer::Letter, &letters, plan)));
    json.insert("vector_layers".into(), layers.into());
    metadata.set("json", Value::Object(json));
    metadata.set_if_missing("name", archive.path().file_stem().unwrap_or_default().to_string_lossy());
    metadata.set_if_missing("format", "pbf");
    metadata.set_if_missing("minzoom", zooms.first().unwrap_or(&0));
    metadata.set_if_missing("maxzoom", zooms.last().unwrap_or(&0));
    metadata.set(KEY, json!(Record::of(plan, output, reasons)));
    metadata
}

/// The entries of `vector_layers` for the input's own layers: as it has them, and else as the survey found them.
fn of_map(archive: &Archive, catalog: &Catalog) -> Vec<Value> {
    let declared = archive.metadata().vector_layers().into_iter().map(|(_, layer)| layer);
    let mut layers: Vec<Value> = declared.filter(|layer| LabelLayer::declared(layer).is_none()).collect();
    for (name, info) in catalog.map_layers() {
        if !layers.iter().any(|layer| layer["id"] == name) {
            layers.push(entry(name, &info.zooms, json!(info.fields)));
        }
    }
    layers
}

fn of_labels(layer: LabelLayer, contents: &WrittenLayer, plan: &Plan) -> Value {
    let has_kinds = plan.basemap.is_some() && layer != LabelLayer::Point;
    let is_used = |field: &str| contents.occasional.contains(field) || (field == "label_kind" && has_kinds);
    let usual = FIELDS.into_iter().filter(|(field, _)| has_field(layer, field));
    let later = LATER_FIELDS.into_iter().filter(|(field, _)| is_used(field));
    let angle = layer.is_turned().then_some((ANGLE, "Number"));

    let is_left_out = |field: &str| layer != LabelLayer::Point && FIELDS.iter().any(|own| own.0 == field);
    let kept = contents.kept.iter().map(|(field, kind)| (field.as_str(), *kind)).filter(|kept| !is_left_out(kept.0));
    entry(layer.name(), &contents.zooms, usual.chain(later).chain(angle).chain(kept).collect())
}

fn entry(id: &str, zooms: &BTreeSet<u8>, fields: Value) -> Value {
    json!({"id": id, "minzoom": zooms.first(), "maxzoom": zooms.last(), "fields": fields})
}

fn has_field(layer: LabelLayer, field: &str) -> bool {
    match field {
        _ if layer == LabelLayer::Point => LabelLayer::MARKS.contains(&field),
        "repeat" | "side" | "pair" if layer == LabelLayer::Overzoom => true,
        "size" | "spacing" | "quality" => layer != LabelLayer::Leader,
        "repeat" => layer.has_own_labels(),
        "side" | "pair" => layer == LabelLayer::Boundary,
        "anchor" => layer == LabelLayer::Callout,
        "maxzoom" => matches!(layer, LabelLayer::Callout | LabelLayer::Leader),
        _ => true,
    }
}
