//! `arclabel inspect`

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::terminal;
use crate::archive::{Archive, Format};
use crate::areas::MapReader;
use crate::compression::Compression;
use crate::error::Result;
use crate::message::list;
use crate::options::{Options, Request};
use crate::output::LayerReport;
use crate::progress::Task;
use crate::schema::layer_names::is_borders;
use crate::schema::{AreaKind, Construction, side_fields};
use crate::survey::{Basemap, Catalog, Naming, Plan};
use crate::tile::{Kind, MAX_ZOOM};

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
    /// The flags that would also set names along lines.
    suggestions: Vec<String>,
    /// The last zoom in which gaps in a basemap's data were sought.
    gaps_to_zoom: u8,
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
    other_layers: Vec<String>,
    data_gaps: Vec<String>,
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
            other_layers: report.other_layers,
            data_gaps: report.data_gaps,
            area: job.rules.area_labels,
            boundary: job.rules.pairs,
            description,
        }
    };
    let (zooms, gaps_to_zoom) = (archive.zooms(), last_quick_zoom(archive));
    let mut would_label = plan.as_ref().map_or(Vec::new(), LayerReport::planned);
    LayerReport::join_kinds(&mut would_label);
    if let (Ok(plan), Some(_)) = (&plan, &basemap) {
        let reader = MapReader::down_to(gaps_to_zoom, archive, plan, &std::env::temp_dir(), Task::default())?;
        would_label.iter_mut().for_each(|layer| layer.note_gaps(&reader));
    }
    Ok(Inspection {
        format: archive.format(),
        compression: archive.compression(),
        minzoom: zooms.first().copied().unwrap_or(0),
        maxzoom: zooms.last().copied().unwrap_or(0),
        tiles: archive.tile_count(),
        schema: basemap.as_ref().map(|basemap| basemap.schema.clone()),
        labelled: catalog.is_labelled(),
        sampled: !catalog.complete,
        layers: layers.collect(),
        would_label: would_label
            .into_iter()
            .flat_map(|report| plan.as_ref().map(|plan| planned(plan, report)))
            .collect(),
        suggestions: suggestions(&naming, basemap.as_ref()),
        gaps_to_zoom,
        problem: plan.as_ref().err().map(ToString::to_string),
        warnings: plan.map(|plan| plan.warnings).unwrap_or_default(),
    })
}

fn suggestions(naming @ Naming { catalog, .. }: &Naming, basemap: Option<&Basemap>) -> Vec<String> {
    let own = catalog.map_layers().filter(|(layer, info)| {
        let has_sides = side_fields(info.fields.keys().map(String::as_str)).is_some();
        let is_named = info.kinds.contains_key(&Kind::Line) && naming.of_lines(info).is_some();
        is_named && !has_sides && !is_borders(layer) && basemap.is_none_or(|basemap| !basemap.owns(layer))
    });
    let is_there = |kind: &AreaKind| {
        let mut lines = basemap.iter().flat_map(|it| it.profile.selectors(*kind)).flat_map(|it| &it.names);
        lines.any(|lines| catalog.layers.contains_key(&lines.layer))
    };
    let kinds = AreaKind::made_by(Construction::Lines).filter(is_there).map(|kind| format!("--kinds +{kind}"));
    own.map(|(layer, _)| format!("--line {layer}")).chain(kinds).collect()
}

/// The tiles up to this zoom can be read in a few seconds. For a planet it is 5.
fn last_quick_zoom(archive: &Archive) -> u8 {
    const MOST_TILES: u64 = 1500;
    let tiles_to = |zoom: u8| (0..=zoom).map(|z| archive.tiles_at(z)).sum::<u64>();
    archive.zooms().into_iter().rfind(|&z| z <= MAX_ZOOM && tiles_to(z) <= MOST_TILES).unwrap_or(0)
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
        lines.extend(planned.data_gaps.iter().map(|gap| format!("    up to zoom {}, {gap}", inspection.gaps_to_zoom)));
    }
    lines.extend(inspection.labelled.then(|| "  in place of the label layers that it has".into()));
    lines.extend(inspection.suggestions.iter().map(|flag| format!("for names along lines, add {flag}")));
    lines.extend(inspection.warnings.iter().map(|warning| format!("note: {warning}")));
    lines
}
