use serde_json::{Map, Value};

/// A tileset's metadata, as the rows of an MBTiles table. Anything structured is within the row `json`.
#[derive(Clone, Debug, Default)]
pub struct Metadata {
    pub(super) rows: Vec<(String, String)>,
}

impl Metadata {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.rows.iter().rev().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.remove(|known| known == name);
        self.rows.push((name.into(), value.to_string()));
    }

    pub fn set_if_missing(&mut self, name: &str, value: impl ToString) {
        if self.get(name).is_none() {
            self.set(name, value);
        }
    }

    /// Sets a row of numbers, and the key of that name that PMTiles may have left in `json`.
    pub(super) fn restate<const N: usize>(&mut self, name: &str, numbers: [f64; N]) {
        let text = numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        if let Some(mut json) = self.json().filter(|json| json.contains_key(name)) {
            let form = if N == 1 { text.clone() } else { format!("[{text}]") };
            json[name] = serde_json::from_str(&form).unwrap_or_default();
            self.set("json", Value::Object(json));
        }
        // The same numbers in another spelling stay as they are.
        let is_same = |old: [f64; N]| old.iter().zip(numbers).all(|(a, b)| (a - b).abs() < 2e-7);
        if !self.numbers(name).is_some_and(is_same) {
            self.set(name, text);
        }
    }

    pub fn remove(&mut self, unwanted: impl Fn(&str) -> bool) {
        self.rows.retain(|(name, _)| !unwanted(name));
    }

    /// The row `json`, unless it is missing or broken.
    pub fn json(&self) -> Option<Map<String, Value>> {
        serde_json::from_str(self.get("json")?).ok()
    }

    /// The entries of `vector_layers` that have an id.
    pub fn vector_layers(&self) -> Vec<(String, Value)> {
        let Some(Value::Array(layers)) = self.json().and_then(|mut json| json.remove("vector_layers")) else {
            return Vec::new();
        };
        layers.into_iter().filter_map(|layer| Some((layer.get("id")?.as_str()?.to_owned(), layer))).collect()
    }

    /// A row of `N` numbers with commas between.
    pub fn numbers<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        let parse = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        self.get(name)?.split(',').map(parse).collect::<Option<Vec<f64>>>()?.try_into().ok()
    }

    /// West, south, east and north, unless they are missing or absurd.
    pub fn bounds(&self) -> Option<[f64; 4]> {
        self.numbers("bounds").filter(|&[west, south, east, north]| {
            -180.0 <= west && west < east && east <= 180.0 && -90.0 <= south && south < north && north <= 90.0
        })
    }

    /// From PMTiles, which has one JSON object.
    pub(super) fn from_object(object: Map<String, Value>) -> Metadata {
        let mut metadata = Metadata::default();
        let mut structured = Map::new();
        for (name, value) in object {
            match value {
                Value::String(text) => metadata.rows.push((name, text)),
                other => drop(structured.insert(name, other)),
            }
        }
        if !structured.is_empty() {
            structured.extend(metadata.json().unwrap_or_default());
            metadata.set("json", Value::Object(structured));
        }
        metadata
    }

    pub(super) fn to_object(&self) -> Map<String, Value> {
        // A `scheme` of TMS speaks of MBTiles rows, and would mislead a client of PMTiles.
        let rows = self.rows.iter().filter(|(name, _)| name != "json" && name != "scheme");
        let mut object: Map<_, _> = rows.map(|(name, value)| (name.clone(), value.as_str().into())).collect();
        object.extend(self.json().unwrap_or_default());
        // Servers pass the object on as TileJSON 3.0, in which these are numbers.
        object.retain(|name, value| {
            let numbers = match (name.as_str(), value.as_str()) {
                ("bounds" | "center", Some(text)) => serde_json::from_str(&format!("[{text}]")),
                ("minzoom" | "maxzoom" | "fillzoom", Some(text)) => serde_json::from_str(text),
                _ => return true,
            };
            numbers.map(|numbers| *value = numbers).is_ok()
        });
        object
    }
}
