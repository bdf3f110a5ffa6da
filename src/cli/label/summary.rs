//! What a run did, in words.

use std::collections::BTreeMap;

use crate::message::list;
use crate::output::{LayerReport, Report};
use crate::schema::{AreaKind, KindRules};

/// A layer and where its names come from.
pub fn describe(layer: &LayerReport) -> String {
    let fields = layer.fields.join(", ");
    let noun = if layer.fields.len() == 1 { "field" } else { "fields" };
    let kind = layer.kind.as_ref().map(|kind| format!("{kind} from ")).unwrap_or_default();
    let origin = layer.names_from.as_ref().map(|points| format!(" of layer {points}")).unwrap_or_default();
    let close = Some(&layer.close_fields).filter(|close| !close.is_empty());
    let close = close.map(|close| format!(" (next best: {})", close.join(", "))).unwrap_or_default();
    let sets = Some(&layer.set_fields).filter(|sets| !sets.is_empty());
    let sets = sets.map(|sets| format!(", in sets by {}", sets.join(", "))).unwrap_or_default();
    let rank = layer.rank_field.as_ref().map(|field| format!(", ranked by {field}")).unwrap_or_default();
    let held = layer.first_zoom_field.as_ref().map(|field| format!(", held back by {field}")).unwrap_or_default();
    let layers = list([&layer.layer].into_iter().chain(&layer.other_layers));
    format!("{kind}{layers} (names from {noun} {fields}{origin}){close}{sets}{rank}{held}")
}

/// As in `171 of 177 countries named (4 too small, 2 no room), pairs along borders`.
fn achieved(layer: &LayerReport) -> Vec<String> {
    let kind = layer.kind.as_deref().and_then(AreaKind::named);
    let plural = if layer.along_lines && kind.is_none() {
        KindRules::of_lines(false)
    } else {
        KindRules::of(kind, &layer.layer)
    }
    .plural;
    let all = layer.named + layer.unnamed.values().sum::<u64>();
    let reasons = if layer.unnamed.is_empty() { String::new() } else { format!(" ({})", counted(&layer.unnamed)) };
    let said = [
        (all, format!("{} of {all} {plural} named{reasons}", layer.named)),
        (layer.pairs, "pairs along borders".into()),
        (layer.callouts, "callouts".into()),
    ];
    said.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).collect()
}

fn counted(reasons: &BTreeMap<String, u64>) -> String {
    list(reasons.iter().map(|(reason, count)| format!("{count} {}", reason.replace('_', " "))))
}

pub fn summary(report: &Report, output: &std::path::Path) -> Vec<String> {
    let mut lines = Vec::from_iter(report.schema.iter().map(|schema| format!("a basemap of the schema {schema}")));
    for (layer, achieved) in report.layers.iter().map(|layer| (layer, achieved(layer))) {
        lines.extend(
            (layer.kind.is_none() || !achieved.is_empty()).then(|| format!("{}: {}", describe(layer), list(achieved))),
        );
        lines.extend(
            layer.data_gaps.iter().map(|gap| format!("  {}: {gap}", layer.kind.as_deref().unwrap_or_default())),
        );
    }
    lines.push(format!("skipped at the last zoom: {}", counted(&report.skipped)));
    let Report { tiles_read, tiles_written, timings, .. } = report;
    let (output, seconds) = (output.display(), timings.get("total").unwrap_or(&0.0));
    lines.push(format!("wrote {output} in {seconds:.1} s: {tiles_read} tiles read, {tiles_written} changed or added"));
    lines
}
