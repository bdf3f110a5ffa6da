//! Measures two things that `arclabel score` does not, at one zoom of a labelled tileset.
//!
//! usage: measure pairs LABELLED ZOOM        the share of wanted positions that get a pair
//!        measure views LABELLED ZOOM LAYER  the share of views inside an area that show its name

use std::collections::HashMap;
use std::error::Error;

use arclabel::internals::{Map, Tileset};
use arclabel::{PairOptions, place_pairs};
use geo::{BoundingRect, Contains, Euclidean, Length, Point};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["pairs", path, zoom] => pairs(&Tileset::open(path.as_ref())?.map(zoom.parse()?, None)?),
        ["views", path, zoom, layer] => {
            let tileset = Tileset::open(path.as_ref())?;
            views(&tileset.map(zoom.parse()?, Some(layer))?, &tileset.area_labels(zoom.parse()?, layer)?);
            Ok(())
        }
        _ => Err("usage: measure pairs LABELLED ZOOM, or measure views LABELLED ZOOM LAYER".into()),
    }
}

/// Each border is labelled by itself and is at least one spacing long.
fn pairs(map: &Map) -> Result<(), Box<dyn Error>> {
    let mut tighter = PairOptions::default();
    (tighter.spacing, tighter.slide, tighter.threshold, tighter.curved) = (400.0, 80.0, 0.55, false);
    for (settings, options) in
        [("spacing 400, slide 80, threshold 0.55, straight", tighter), ("the defaults", PairOptions::default())]
    {
        let (mut wanted, mut placed) = (0.0, 0);
        for ([left, right], line) in map.borders.iter().filter(|(_, line)| Euclidean.length(line) >= options.spacing) {
            wanted += (Euclidean.length(line) / options.spacing).round();
            placed += place_pairs(line, left, right, &options)?.len();
        }
        println!("{settings}: {placed} of {wanted} positions, {:.1}%", 100.0 * placed as f64 / wanted);
    }
    Ok(())
}

/// Ten views of 1280 by 800 in each area. A view shows the name if it holds the middle of an area label.
fn views(map: &Map, labels: &[(String, Point)]) {
    let mut by_name: HashMap<&str, Vec<Point>> = HashMap::new();
    labels.iter().for_each(|(name, mid)| by_name.entry(name).or_default().push(*mid));
    let (mut views, mut showing) = (0, 0);
    for (name, polygon) in &map.areas {
        let Some(bounds) = polygon.bounding_rect() else { continue };
        // The R2 sequence, which spreads points evenly and needs no seed.
        let spread = (1..2000).map(f64::from).map(|i| ((i * 0.754_877_666).fract(), (i * 0.569_840_291).fract()));
        let centres =
            spread.map(|(x, y)| Point::from(bounds.min()) + Point::new(x * bounds.width(), y * bounds.height()));
        for centre in centres.filter(|centre| polygon.contains(centre)).take(10) {
            let in_view = |mid: &Point| (mid.x() - centre.x()).abs() <= 640.0 && (mid.y() - centre.y()).abs() <= 400.0;
            views += 1;
            showing += i32::from(by_name.get(name.as_str()).is_some_and(|mids| mids.iter().any(in_view)));
        }
    }
    println!("{showing} of {views} views, {:.1}%", 100.0 * f64::from(showing) / f64::from(views));
}
