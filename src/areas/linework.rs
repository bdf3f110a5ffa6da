//! Joins the border lines of each strip, and names a basemap's by those of the zoom above.

use std::path::Path;

use super::MapReader;
use super::sides::{NamedLine, Sides, Stretch};
use super::strips::{Strip, column_at};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::spill::Buckets;
use crate::stitch::{Border, Stitched};
use crate::tile::{TILE_PX, world};

/// The border lines of a strip, and somewhat beyond it.
#[derive(Default)]
pub struct Linework {
    pub borders: Vec<Border>,
    /// Of a basemap's borders.
    pub stretches: Vec<Stretch>,
}

/// Takes the strips of one zoom from the west.
pub struct LineJoiner {
    above: Option<NamedLines>,
    named: NamedLines,
}

/// The named borders of one zoom, by the first column of their strip.
pub struct NamedLines {
    pub z: u8,
    buckets: Buckets<i64, NamedLine>,
}

impl LineJoiner {
    pub fn new(z: u8, folder: &Path, above: Option<NamedLines>) -> Self {
        const MOST_HELD: usize = 2 << 20;
        LineJoiner { above, named: NamedLines { z, buckets: Buckets::new(folder, MOST_HELD) } }
    }

    pub fn join(&mut self, reader: &MapReader, strip: &Strip, stitched: &Stitched) -> Result<Linework> {
        let (plan, z) = (reader.plan, stitched.z);
        // So a line that is cut off there is still long enough for pairs.
        let margin = (2.0 * TILE_PX).max(plan.options().pair.min_area);
        let around = strip.rects().map_or(world(z).rect(), |[own, _]| own).padded(margin);
        let borders = stitched.borders.joined(&around, |rect| stitched.observed.precision.tolerance(rect))?;
        let scale = self.above.as_ref().map_or(1.0, |above| world(z).width() / world(above.z).width());
        let parents = self.above.as_ref().map(|above| above.near(&around.scaled(scale.recip()))).transpose()?;
        let sides = Sides { plan, regions: &reader.regions, gazetteer: &reader.gazetteer };
        let stretches = sides.stretches(z, &borders, &parents.unwrap_or_default(), scale);
        if z < plan.top_zoom {
            self.named.add(strip, &stretches)?;
        }
        Ok(Linework { borders, stretches })
    }

    pub fn finish(self) -> NamedLines {
        self.named
    }
}

impl NamedLines {
    fn add(&mut self, strip: &Strip, stretches: &[Stretch]) -> Result<()> {
        let within = |Stretch { named_line, .. }: &Stretch| {
            let paths = strip.stretches_of(&named_line.path);
            paths.into_iter().map(|path| NamedLine { path, ..*named_line }).collect::<Vec<_>>()
        };
        let lines: Vec<NamedLine> = stretches.iter().flat_map(within).collect();
        let vertices: usize = lines.iter().map(|line| line.path.points().len()).sum();
        let weight = size_of_val(lines.as_slice()) + vertices * size_of::<(Point, f64)>();
        self.buckets.put(strip.columns().start, lines, weight)
    }

    fn near(&self, rect: &Rect) -> Result<Vec<NamedLine>> {
        let first = self.buckets.keys(..=column_at(rect.min.x)).next_back().map_or(0, |(column, _)| column);
        let mut lines = Vec::new();
        for (column, _) in self.buckets.keys(first..=column_at(rect.max.x)) {
            lines.extend(self.buckets.copy(column)?);
        }
        lines.retain(|line| line.path.bounds().intersects(rect));
        Ok(lines)
    }
}
