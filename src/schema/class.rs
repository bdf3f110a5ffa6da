use crate::tile::Value;

/// As much of a feature's class as tells whether a point can name a polygon.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Class {
    #[default]
    Unknown,
    Marine,
    /// A stretch of a body of water, or something that stands in it.
    Partial,
    /// A basin that may lie beside or within other water.
    Built,
    /// A line that is a border in one country's view alone. Styles leave it out.
    Claim,
    Other,
}

impl Class {
    /// `None` unless the field is one that holds classes.
    pub fn of(field: &str, value: &Value) -> Option<Class> {
        let ("class" | "kind" | "pmap:kind", Value::Text(class)) = (field, value) else { return None };
        Some(match class.as_str() {
            "ocean" | "sea" => Class::Marine,
            "bay" | "strait" | "sound" | "fjord" | "gulf" | "cove" | "channel" | "fountain" => Class::Partial,
            "swimming_pool" | "dock" => Class::Built,
            _ => Class::Other,
        })
    }

    /// From 0 for an ocean to 1 for a strait, or from a river to a stream, if the field holds such a class.
    pub fn rank_among_waters(field: &str, value: &Value) -> Option<f32> {
        let of_waterways =
            [("river", 0.0), ("canal", 0.5), ("stream", 1.0)].into_iter().find(|it| value.reads_as(it.0));
        if let Some((_, rank)) =
            of_waterways.filter(|_| Class::of(field, value).is_some() || field == "pmap:kind_detail")
        {
            return Some(rank);
        }
        const IN_ORDER: [&[&str]; 5] = [&["ocean"], &["sea"], &["gulf"], &["bay", "fjord"], &["strait"]];
        let place =
            Class::of(field, value).and(IN_ORDER.iter().position(|all| all.iter().any(|it| value.reads_as(it))))?;
        Some(place as f32 / (IN_ORDER.len() - 1) as f32)
    }

    /// Whether a point of this class may name a polygon of that.
    pub fn suits(self, polygon: Class) -> bool {
        match (self, polygon) {
            (Class::Partial, _) => self == polygon,
            (Class::Unknown, _) | (_, Class::Unknown) => true,
            (Class::Built, _) => self == polygon,
            _ => (self == Class::Marine) == (polygon == Class::Marine),
        }
    }
}
