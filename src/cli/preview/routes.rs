//! What the preview serves. No part of a request becomes part of a path, except a name from a fixed list.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::own_style::OwnStyle;
use crate::archive::Archive;
use crate::error::Result;
use crate::output::{LayerRecord, Record};
use crate::schema::name_field;
use crate::style::{self, TILES_ROUTE};
use crate::text::FontStack;
use crate::tile::{LabelLayer, TileId};

const MAPLIBRE_CDN: &str = "https://unpkg.com/maplibre-gl@6.22.0/dist/";
/// The files of that version, with their hashes: `openssl dgst -sha384 -binary FILE | base64`.
const MAPLIBRE_FILES: [(&str, &str); 3] = [
    ("maplibre-gl.mjs", "sha384-b/+WndgAfRx18rL8sxDgBQxaX8wwW5DoPPgbnWVjMsnTEEEIQYduyRhrDkAJRZmj"),
    ("maplibre-gl-worker.mjs", "sha384-Tn2t8J83he9JYuGmgZ+EfG2zKMMSR4G0aeEly77McqDiUiAlhUKOBvJM0lGKy7bj"),
    ("maplibre-gl.css", "sha384-JF+nm1xJ1Wse+O5mj+7zpKoPWmNhYx6UJf/zX+dqkO6GfbdjW/xnduVFSSPStPdA"),
];
/// The other two import it in some releases of version 6.
const MAPLIBRE_SHARED: &str = "maplibre-gl-shared.mjs";

const SCRIPTS: [(&str, &str); 8] = [
    ("preview.js", include_str!("page/preview.js")),
    ("answers.js", include_str!("page/answers.js")),
    ("corrections.js", include_str!("page/corrections.js")),
    ("elements.js", include_str!("page/elements.js")),
    ("search.js", include_str!("page/search.js")),
    ("server.js", include_str!("page/server.js")),
    ("slider.js", include_str!("page/slider.js")),
    ("switches.js", include_str!("page/switches.js")),
];

const JAVASCRIPT: &str = "text/javascript; charset=utf-8";
const PROTOBUF: &str = "application/x-protobuf";

pub struct Site {
    pub archive: Archive,
    pub record: Record,
    pub fonts: Vec<(String, FontStack)>,
    pub own_style: Option<OwnStyle>,
    pub maplibre: Option<PathBuf>,
}

pub struct Reply {
    pub status: u16,
    pub content_type: &'static str,
    pub body: Vec<u8>,
}

impl Reply {
    fn new(content_type: &'static str, body: impl Into<Vec<u8>>) -> Reply {
        Reply { status: 200, content_type, body: body.into() }
    }

    pub fn json(value: &Value) -> Reply {
        Reply::new("application/json", value.to_string())
    }

    pub fn error(status: u16, message: &str) -> Reply {
        Reply { status, ..Reply::new("text/plain; charset=utf-8", message) }
    }
}

impl Site {
    pub fn get(&self, path: &str, query: &str, host: &str) -> Reply {
        let tiles = format!("http://{host}{TILES_ROUTE}");
        let glyphs = format!("http://{host}/fonts/{{fontstack}}/{{range}}.pbf");
        let before = |own: &OwnStyle| Reply::json(&own.before(&self.archive, &self.record, &tiles, &glyphs));
        let reply = match path.split('/').skip(1).collect::<Vec<_>>()[..] {
            [""] => Ok(Some(Reply::new("text/html; charset=utf-8", self.page()))),
            ["explain.json"] => self.explanations(query).map(Some),
            ["style.json"] => self.style(&tiles, &glyphs).map(Some),
            ["before.json"] => Ok(self.own_style.as_ref().map(before)),
            ["tiles.json"] => Ok(Some(self.tilejson(&tiles))),
            ["preview.json"] => self.settings().map(Some),
            ["tiles", z, x, y] => self.tile([z, x, y.trim_end_matches(".pbf")]),
            ["fonts", stack, range] => Ok(self.glyph_range(stack, range)),
            ["font-files", stack, font] => Ok(self.font_file(stack, font)),
            ["maplibre", file] => Ok(self.maplibre_file(file)),
            [file] => Ok(SCRIPTS.iter().find(|it| it.0 == file).map(|it| Reply::new(JAVASCRIPT, it.1))),
            _ => Ok(None),
        };
        match reply {
            Ok(reply) => reply.unwrap_or_else(|| Reply::error(404, "not found")),
            Err(error) => Reply::error(500, &crate::cli::with_flags(error).to_string()),
        }
    }

    /// It holds nothing from the tileset. The script fetches that, and sets it as text.
    fn page(&self) -> String {
        let file = |&(name, hash): &(&str, &str)| match self.maplibre {
            Some(_) => json!({"url": format!("/maplibre/{name}")}),
            None => json!({"url": format!("{MAPLIBRE_CDN}{name}"), "integrity": hash}),
        };
        let [main, worker, css] = MAPLIBRE_FILES.each_ref().map(file);
        include_str!("page/index.html")
            .replace("MAPLIBRE_FILES", &json!({"main": main, "worker": worker, "css": css}).to_string())
    }

    fn style(&self, tiles: &str, glyphs: &str) -> Result<Reply> {
        Ok(Reply::json(&match &self.own_style {
            Some(own) => own.after(&self.archive, &self.record, tiles, glyphs, |_| {})?,
            None => style::complete(&self.archive, &self.record, Some(tiles), Some(glyphs), None)?,
        }))
    }

    fn tilejson(&self, tiles: &str) -> Reply {
        let mut tilejson = style::source(&self.archive, Some(tiles));
        tilejson["tilejson"] = "3.0.0".into();
        tilejson["vector_layers"] =
            self.archive.metadata().vector_layers().into_iter().map(|(_, layer)| layer).collect();
        Reply::json(&tilejson)
    }

    /// What the page needs besides the style: the first view, the layers for MapLibre to label by itself, the name fields and the font files.
    fn settings(&self) -> Result<Reply> {
        let (centre, zoom) = style::opening_view(&self.archive)?;
        let declared = self.archive.metadata().vector_layers();
        let comparable = |record: &LayerRecord| {
            let fields = declared.iter().find(|(name, _)| *name == record.layer)?.1["fields"].as_object()?;
            let field = record
                .fields
                .iter()
                .map(String::as_str)
                .find(|field| fields.contains_key(*field))
                .or_else(|| name_field(fields.keys().map(String::as_str)))?;
            Some(json!({"layer": record.layer, "field": field, "font": record.typeface.font}))
        };
        let files = |(i, (name, stack)): (usize, &(String, FontStack))| {
            let urls =
                (0..).take_while(|&font| stack.font_file(font).is_some()).map(|font| format!("/font-files/{i}/{font}"));
            json!({"name": name, "urls": urls.collect::<Vec<_>>()})
        };
        Ok(Reply::json(&json!({
            "center": centre,
            "zoom": zoom,
            "slider": self.own_style.is_some(),
            "has_twins": declared.iter().any(|(_, layer)| LabelLayer::declared(layer) == Some(LabelLayer::Overzoom)),
            "compare": self.record.layers.iter().filter(|layer| layer.kind.is_none() && !layer.along_lines).filter_map(comparable).collect::<Vec<_>>(),
            "name_fields": BTreeSet::from_iter(self.record.layers.iter().flat_map(|layer| &layer.fields)),
            "fonts": self.fonts.iter().enumerate().map(files).collect::<Vec<_>>(),
        })))
    }

    fn tile(&self, key: [&str; 3]) -> Result<Option<Reply>> {
        let [Ok(z), Ok(x), Ok(y)] = key.map(str::parse) else { return Ok(None) };
        let Some(id) = TileId::new(z, x, y) else { return Ok(None) };
        let stored = self.archive.get(id)?.unwrap_or_default();
        Ok(Some(match self.archive.compression_of(&stored).inflate(&stored) {
            Ok(tile) if tile.is_empty() => Reply { status: 204, ..Reply::new(PROTOBUF, []) },
            Ok(tile) => Reply::new(PROTOBUF, tile),
            Err(_) => Reply::error(500, &format!("tile {id} is corrupt")),
        }))
    }

    /// A range that no font has is not found, which tells MapLibre to draw it from the browser's fonts.
    fn glyph_range(&self, stack: &str, range: &str) -> Option<Reply> {
        let stack = percent_encoding::percent_decode_str(stack).decode_utf8_lossy();
        let (_, fonts) = self.fonts.iter().find(|(name, _)| *name == stack).or(self.fonts.first())?;
        let start = range.split_once('-')?.0.parse().ok().filter(|start: &u32| start.is_multiple_of(256))?;
        Some(Reply::new(PROTOBUF, fonts.glyph_range(start)?))
    }

    fn font_file(&self, stack: &str, font: &str) -> Option<Reply> {
        let (_, fonts) = self.fonts.get(stack.parse::<usize>().ok()?)?;
        Some(Reply::new("font/sfnt", fonts.font_file(font.parse().ok()?)?))
    }

    fn maplibre_file(&self, file: &str) -> Option<Reply> {
        let name = MAPLIBRE_FILES.iter().map(|file| file.0).chain([MAPLIBRE_SHARED]).find(|name| *name == file)?;
        let body = std::fs::read(self.maplibre.as_ref()?.join(name)).ok()?;
        Some(Reply::new(if name.ends_with(".css") { "text/css" } else { JAVASCRIPT }, body))
    }
}
