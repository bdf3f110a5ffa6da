use crate::geometry::{Arc, Path, Point, Ribbon, polyline};
use crate::text::Wording;

/// The curve that text follows.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub enum Spine {
    Arc(Arc),
    /// A curve with one inflection. The text is centred on its length.
    Wave(Box<Path>),
}

/// Text of one size, centred on a curve. Several rows lie only on a straight one.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Label {
    pub spine: Spine,
    pub size: f64,
    /// Along the spine, with half an em to spare at each end.
    pub length: f64,
    pub wording: Wording,
    /// If its letters are drawn one by one, and so keep their ground at any size. Spaces are left out.
    pub letters: Box<[Letter]>,
}

/// In ems.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Letter {
    /// From the middle of the label to its own.
    pub along: f64,
    pub width: f64,
}

impl Letter {
    /// In ems. A name with wider gaps is drawn letter by letter.
    pub const FROM_GAP: f64 = 1.0 / 3.0;

    /// Those of characters with these `advances`. A space has a gap on each side, so words stand twice as far apart as letters.
    pub fn spread(advances: &[(char, f64)], gap: f64) -> Vec<Letter> {
        let mut start = -(advances.iter().map(|(_, width)| width + gap).sum::<f64>() - gap) / 2.0;
        let letter = |&(c, width): &(char, f64)| {
            let along = start + width / 2.0;
            start += width + gap;
            (c != ' ').then_some(Letter { along, width })
        };
        advances.iter().filter_map(letter).collect()
    }
}

impl Label {
    pub fn on(arc: Arc, size: f64, length: f64) -> Label {
        Label { spine: Spine::Arc(arc), size, length, wording: Wording::PLAIN, letters: Box::default() }
    }

    pub fn has_letters(&self) -> bool {
        !self.letters.is_empty()
    }

    /// Each with the curve through its middle.
    pub fn letters(&self) -> impl Iterator<Item = (Arc, Letter)> + '_ {
        self.letters.iter().map(|&letter| match &self.spine {
            Spine::Arc(arc) => (arc.slid(letter.along * self.size), letter),
            Spine::Wave(path) => {
                let along = path.length() / 2.0 + letter.along * self.size;
                (Arc::straight(path.at(along), path.direction_at(along)), letter)
            }
        })
    }

    /// Of all rows together.
    pub fn height(&self) -> f64 {
        self.size * self.wording.height()
    }

    pub fn mid(&self) -> Point {
        match &self.spine {
            Spine::Arc(arc) => arc.mid,
            Spine::Wave(path) => path.at(path.length() / 2.0),
        }
    }

    /// The straight line through its middle that runs as its ends do.
    pub fn chord(&self) -> Arc {
        let line = self.line();
        let ends = line.first().zip(line.last()).map_or(Point::X, |(&start, &end)| end - start);
        Arc::straight(self.mid(), ends.normalize_or(Point::X))
    }

    /// The centre line.
    pub fn line(&self) -> Vec<Point> {
        self.stretch(self.length)
    }

    /// What no other label may touch. It holds the text and lies within the label's box.
    pub fn ribbon(&self) -> Ribbon {
        let (text, rows, radius) = ((self.length - self.size).max(0.0), self.wording.rows.into(), self.size / 2.0);
        let ends = |(row, width): (Arc, f64)| [-0.5, 0.5].map(|end| row.slid(end * width).mid);
        // Coarser than `line`, because collision tests compare every edge with every other.
        match &self.spine {
            Spine::Arc(arc) if self.has_letters() => Ribbon::of_letters(self.letter_ends(arc), radius),
            Spine::Arc(arc) if rows > 1 => Ribbon::in_rows(rows, self.rows(arc).flat_map(ends), radius),
            Spine::Arc(arc) if (arc.curvature * text * text).abs() < 0.1 * self.size => {
                Ribbon::new(ends((*arc, text)), radius)
            }
            _ => Ribbon::in_rows(rows, self.stretch(text), radius),
        }
    }

    fn letter_ends(&self, arc: &Arc) -> impl Iterator<Item = [Point; 2]> {
        let ends = |letter: &Letter| {
            // The round ends of a ribbon cover the rest.
            let half = (letter.width / 2.0 - 0.25).max(0.01);
            [letter.along - half, letter.along + half]
        };
        // A style that draws the line turns a name over that leans backwards, and so needs the room of both ways.
        let may_turn = arc.direction.x < 0.01;
        self.letters.iter().zip(self.letters.iter().rev()).map(move |(letter, opposite)| {
            let ([start, end], [from, to]) = (ends(letter), ends(opposite));
            if may_turn { [start.min(-to), end.max(-from)] } else { [start, end] }
                .map(|ems| arc.slid(ems * self.size).mid)
        })
    }

    /// The middle line and the width of each row of text, if the label lies on `arc`.
    pub fn rows(&self, arc: &Arc) -> impl Iterator<Item = (Arc, f64)> {
        /// A renderer may turn text either way up that is steeper than this, and so swap its rows.
        const UPRIGHT: f64 = 1.3;
        let (arc, text) = (arc.upright(), (self.length - self.size).max(0.0));
        let rows = self.wording.each_row().zip(self.wording.each_row().rev());
        rows.map(move |((down, share), (_, swapped))| {
            let may_swap = share < swapped && arc.tilt().abs() > UPRIGHT;
            (arc.shifted(down * self.size), text * if may_swap { swapped } else { share })
        })
    }

    fn stretch(&self, length: f64) -> Vec<Point> {
        match &self.spine {
            Spine::Arc(arc) => arc.line(length),
            Spine::Wave(path) => path.middle(length),
        }
    }

    /// The angle of the text to the horizontal, and the sum of its turns, in radians.
    pub fn tilt_and_bend(&self) -> (f64, f64) {
        match &self.spine {
            Spine::Arc(arc) => (arc.tilt().abs(), arc.curvature.abs() * self.length),
            Spine::Wave(path) => {
                let chord = (path.at(path.length()) - path.at(0.0)).abs();
                (chord.to_angle(), polyline::turns(&self.line()).map(f64::abs).sum())
            }
        }
    }

    /// Shrunk on its line to `size`, if it is larger.
    pub fn at_most(self, size: f64) -> Label {
        Label { length: self.length * (size / self.size).min(1.0), size: self.size.min(size), ..self }
    }

    /// Scaled about the origin by `factor`, then moved by `offset`.
    pub fn transformed(&self, factor: f64, offset: Point) -> Label {
        let spine = match &self.spine {
            Spine::Arc(arc) => {
                Spine::Arc(Arc { mid: arc.mid * factor + offset, curvature: arc.curvature / factor, ..*arc })
            }
            Spine::Wave(path) => Path::new(path.points().iter().map(|&p| p * factor + offset).collect())
                .map_or(Spine::Arc(Arc::level(self.mid() * factor + offset)), |path| Spine::Wave(path.into())),
        };
        Label { spine, size: self.size * factor, length: self.length * factor, ..self.clone() }
    }
}
