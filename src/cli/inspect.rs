//! `arclabel inspect`

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::terminal;
use crate::archive::{Archive, Format};
use crate::compression::Compression;
use crate::error::Result;
use crate::message::list;
use crate::options::{Options, Request};
use crate::output::LayerReport;
use crate::survey::{Basemap, Catalog, Naming, Plan};
use crate::tile::Kind;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arclabel inspect map.mbtiles")]
pub struct Args {
    /// An MBTiles or PMTiles file
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Inspection {
    format: Format,
    compression: Compression,
    minzoom: u8,
    maxzoom: u8,
    tiles: u64,
    /// Of a basemap.
    schema: Option<String>,
    /// Whether it has label layers already.
    labelled: bool,
    /// Whether the layers are described from some of the tiles only.
    sampled: bool,
    layers: Vec<Layer>,
    would_label: Vec<Planned>,
    /// Why `label` would fail.
    problem: Option<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Layer {
    name: String,
    geometry: Vec<Kind>,
    name_field: Option<String>,
    fields: BTreeMap<String, String>,
}

#[derive(Serialize)]
struct Planned {
    layer: String,
    kind: Option<String>,
    fields: Vec<String>,
    close_fields: Vec<String>,
    names_from: Option<String>,
    rank_field: Option<String>,
    first_zoom_field: Option<String>,
    area: bool,
    boundary: bool,
    #[serde(skip)]
    description: String,
}

pub fn run(args: &Args) -> Result<()> {
    let inspection = inspect(&Archive::open(&args.input)?)?;
    if args.json { terminal::print_json(&inspection) } else { terminal::print_lines(&lines(&inspection)) }
}

fn inspect(archive: &Archive) -> Result<Inspection> {
    /// A file within both limits is read whole, in a fraction of a second.
    const FEW_TILES: u64 = 5000;
    const FEW_BYTES: u64 = 2 << 20;
    let is_small =
        archive.tile_count() <= FEW_TILES && archive.path().metadata().is_ok_and(|file| file.len() <= FEW_BYTES);
    let catalog = Catalog::of(archive, is_small, Default::default())?;
    let request = Request::new(&Options::default())?;
    let basemap = Basemap::find(&catalog, &request.options);
    let naming = Naming { catalog: &catalog, request: &request, is_basemap: basemap.is_some() };
    let layers = catalog.layers.iter().map(|(name, info)| Layer {
        name: name.clone(),
        geometry: info.kinds.keys().copied().collect(),
        name_field: naming.of_polygons(name).map(|choice| choice.field).or_else(|| naming.of_name_layer(info)),
        fields: info.fields.clone(),
    });
    let plan = Plan::new(archive, &catalog, &request).map_err(super::with_flags);
    let planned = |plan: &Plan, report: LayerReport| {
        let (job, description) = (plan.job(report.source()), super::label::describe(&report));
        Planned {
            layer: report.layer,
            kind: report.kind,
            fields: report.fields,
            close_fields: report.close_fields,
            names_from: report.names_from,
            rank_field: report.rank_field,
            first_zoom_field: report.first_zoom_field,
            area: job.rules.area_labels,
            boundary: job.rules.pairs,
            description,
        }
    };
    let zooms = archive.zooms();
    Ok(Inspection {
        format: archive.format(),
        compression: archive.compression(),
        minzoom: zooms.first().copied().unwrap_or(0),
        maxzoom: zooms.last().copied().unwrap_or(0),
        tiles: archive.tile_count(),
        schema: basemap.map(|basemap| basemap.schema),
        labelled: catalog.is_labelled(),
        sampled: !catalog.complete,
        layers: layers.collect(),
        would_label: plan
            .iter()
            .flat_map(|plan| LayerReport::planned(plan).into_iter().map(|report| planned(plan, report)))
            .collect(),
        problem: plan.as_ref().err().map(ToString::to_string),
        warnings: plan.map(|plan| plan.warnings).unwrap_or_default(),
    })
}

fn lines(inspection: &Inspection) -> Vec<String> {
    let Inspection { format, compression, minzoom, maxzoom, tiles, .. } = inspection;
    let compression = format!("{compression:?}").to_lowercase();
    let mut lines = vec![format!("{format:?}, zooms {minzoom} to {maxzoom}, {tiles} tiles, compression {compression}")];
    lines.extend(inspection.schema.iter().map(|schema| format!("a basemap of the schema {schema}")));
    lines.push(String::new());
    let row = |layer: &Layer| {
        let kinds = list(layer.geometry.iter().map(|kind| format!("{kind:?}").to_lowercase()));
        let fields = layer.fields.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
        vec![layer.name.clone(), kinds, layer.name_field.clone().unwrap_or("-".into()), fields]
    };
    let header = ["layer", "geometry", "name field", "fields"].map(String::from).to_vec();
    lines
        .extend(terminal::table(&[header].into_iter().chain(inspection.layers.iter().map(row)).collect::<Vec<_>>(), 4));
    lines.extend(inspection.sampled.then(|| "(geometry from a sample of the tiles)".into()));
    lines.push(String::new());
    let failure =
        if inspection.sampled { "label would fail, unless other tiles have more" } else { "label would fail" };
    lines.push(
        inspection.problem.as_ref().map_or("label would write:".into(), |problem| format!("{failure}: {problem}")),
    );
    for planned in &inspection.would_label {
        let kinds = [planned.area.then_some("area labels"), planned.boundary.then_some("boundary pairs")];
        lines.push(format!(
            "  {} for {}",
            kinds.into_iter().flatten().collect::<Vec<_>>().join(" and "),
            planned.description
        ));
    }
    lines.extend(inspection.labelled.then(|| "  in place of the label layers that it has".into()));
    lines.extend(inspection.warnings.iter().map(|warning| format!("note: {warning}")));
    lines
}
