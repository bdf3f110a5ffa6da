//! Which of a layer's polygons lie on top of each other, and the fields that explain it.

use std::collections::BTreeSet;

use super::sample::Sample;
use super::sets::SetFields;
use crate::geometry::{Point, Shape};
use crate::schema::set_fields::{is_alternative, is_level, periods};
use crate::tile::{Feature, Row, TILE};

/// A field explains the overlaps if it differs in this share of them.
const MOST: f64 = 0.8;
/// A field of dates or views need explain only this share, because levels may explain the rest.
const SOME: f64 = 0.2;

#[derive(Default)]
pub struct Overlaps {
    pairs: Sample<[Row; 2]>,
    examined: u64,
    overlapping: u64,
}

/// A feature of one tile, with the fingerprint of its attributes.
pub type Polygon<'a> = (u64, Feature<'a>, Shape);

impl Overlaps {
    pub fn observe(&mut self, polygons: &[Polygon]) {
        /// For each polygon. This bounds the work on a pile.
        const MOST_PARTNERS: usize = 8;
        let mut overlaps = vec![false; polygons.len()];
        for (i, (key, feature, shape)) in polygons.iter().enumerate() {
            let partners =
                polygons[..i].iter().enumerate().filter(|(_, other)| other.0 != *key && overlap(shape, &other.2));
            for (j, (other_key, other, _)) in partners.take(MOST_PARTNERS) {
                (overlaps[i], overlaps[j]) = (true, true);
                let ordered = if key < other_key { [feature, other] } else { [other, feature] };
                self.pairs.offer(key.wrapping_add(*other_key), || ordered.map(Feature::row));
            }
        }
        self.examined += polygons.iter().filter(|polygon| is_large(&polygon.2)).count() as u64;
        self.overlapping += overlaps.into_iter().filter(|&overlaps| overlaps).count() as u64;
    }

    pub fn absorb(&mut self, other: Overlaps) {
        self.pairs.absorb(other.pairs);
        self.examined += other.examined;
        self.overlapping += other.overlapping;
    }

    /// `rows` are a sample of the layer's polygons. A field counts only if areas that differ in it do overlap:
    /// `start_date` may as well be the year in which a park was founded.
    pub fn set_fields(&self, rows: &[&Row]) -> SetFields {
        if self.overlapping == 0 {
            return SetFields::default();
        }
        let mut fields: BTreeSet<&str> = rows.iter().flat_map(|row| row.keys()).map(String::as_str).collect();
        let is_stacked = 2 * self.overlapping >= self.examined;
        let (mut found, mut left): (SetFields, Vec<&[Row; 2]>) = (SetFields::default(), self.pairs.items().collect());
        let mut adopt = |trial: SetFields, share: f64, found: &mut SetFields| {
            let unexplained: Vec<_> = left.iter().copied().filter(|pair| !trial.separates(pair)).collect();
            if !left.is_empty() && (left.len() - unexplained.len()) as f64 >= share * left.len() as f64 {
                (*found, left) = (trial, unexplained);
            }
        };
        let periods = periods(&fields);
        // Areas that differ in these alone may still be of one time.
        fields.retain(|field| periods.as_flattened().iter().all(|end| end != field));
        adopt(SetFields { periods, ..SetFields::default() }, SOME, &mut found);
        let values =
            |field: &str| rows.iter().map(|row| row.get(field).map(ToString::to_string)).collect::<BTreeSet<_>>().len();
        let mut fields: Vec<(usize, &str)> = fields.into_iter().map(|field| (values(field), field)).collect();
        fields.sort();
        for &(_, field) in fields.iter().filter(|(_, field)| is_alternative(field, is_stacked)) {
            let mut trial = found.clone();
            trial.alternatives.push(field.into());
            adopt(trial, SOME, &mut found);
        }
        let known = fields.iter().filter(|(_, field)| is_level(field)).map(|(_, field)| (field, SOME));
        // A field with a value for each area separates any two.
        let others =
            fields.iter().filter(|(values, _)| is_stacked && 2 * values <= rows.len()).map(|(_, field)| (field, MOST));
        for (&field, share) in known.chain(others) {
            if found.levels.is_empty() {
                adopt(SetFields { levels: vec![field.into()], ..found.clone() }, share, &mut found);
            }
        }
        found
    }
}

impl SetFields {
    fn separates(&self, [a, b]: &[Row; 2]) -> bool {
        let (of_a, of_b) = (|field: &str| a.get(field), |field: &str| b.get(field));
        self.level(of_a) != self.level(of_b) || !self.visibility(of_a).meets(&self.visibility(of_b))
    }
}

/// In pixels. Outlines that were simplified apart overlap by less.
const NARROWEST: f64 = 4.0;

fn is_large(shape: &Shape) -> bool {
    shape.bounds().intersection(&TILE).size().min_element() >= NARROWEST
}

fn overlap(a: &Shape, b: &Shape) -> bool {
    /// As shares of the common bounds. They are uneven, so that no probe lies on the border of a made-up grid.
    const PLACES: [f64; 3] = [0.23, 0.52, 0.79];
    let common = a.bounds().intersection(&b.bounds()).intersection(&TILE);
    let probes = PLACES.iter().flat_map(|&x| PLACES.map(|y| common.min + Point::new(x, y) * common.size()));
    common.size().min_element() >= NARROWEST && probes.filter(|&p| a.contains(p) && b.contains(p)).nth(1).is_some()
}
