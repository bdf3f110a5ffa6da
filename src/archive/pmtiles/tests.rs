use std::fs::File;

use pmtiles::{AsyncBackend, AsyncPmTilesReader, BackendResponse, HashMapCache, PmTilesWriter, PmtResult, TileCoord};
use pollster::block_on;

use super::*;
use crate::archive::{Archive, Format, Output, Replacing, Staging};
use crate::progress::Task;
use crate::tile::TileRange;

struct InMemory(Vec<u8>);

impl AsyncBackend for InMemory {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let rest = &self.0[offset as usize..];
        Ok(BackendResponse::new(rest[..length.min(rest.len())].to_vec().into()))
    }
}

fn coord(id: TileId) -> TileCoord {
    TileCoord::new(id.z, id.x, id.y).unwrap()
}

#[test]
fn places_are_those_of_the_specification() {
    for (place, (z, x, y)) in
        [(0, (0, 0, 0)), (1, (1, 0, 0)), (2, (1, 0, 1)), (4, (1, 1, 0)), (19_078_479, (12, 3423, 1763))]
    {
        assert_eq!((place_of(TileId { z, x, y }), tile_at(place)), (place, Some(TileId { z, x, y })));
    }
    assert_eq!(tile_at(u64::MAX), None);
}

/// There are gaps, runs of equal tiles, and equal ones far apart.
fn before(id: TileId) -> Option<Vec<u8>> {
    let hash = xxhash_rust::xxh3::xxh3_64(id.to_string().as_bytes());
    match id.x % 64 {
        0..8 => Some(b"sea".into()),
        _ => (!hash.is_multiple_of(5)).then(|| format!("land {}", hash % 30_000).repeat(1 + hash as usize % 7).into()),
    }
}

#[test]
fn an_archive_with_leaves_is_read_and_written_as_another_implementation_does() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.pmtiles", "out.pmtiles"].map(|name| folder.path().join(name));
    let mut ids: Vec<TileId> = TileRange { z: 8, x: 0..256, y: 3..200 }.tiles().collect();
    ids.sort_by_key(|&id| pmtiles::TileId::from(coord(id)).value());
    let plain = PmTilesWriter::new(pmtiles::TileType::Mvt).precompressed(pmtiles::Compression::None);
    let mut writer = plain.create(File::create(&input).unwrap()).unwrap();
    ids.iter().for_each(|&id| writer.add_tile(coord(id), &before(id).unwrap_or_default()).unwrap());
    writer.finalize().unwrap();

    let archive = Archive::open(&input).unwrap();
    assert_eq!(archive.tile_count(), ids.iter().copied().filter_map(before).count() as u64);
    let change =
        |id: TileId| id.y.is_multiple_of(7).then(|| (!id.x.is_multiple_of(3)).then(|| id.to_string().into_bytes()));
    let staging = Staging::new(&output, Replacing::Nothing).unwrap();
    let copy = Output::new(&staging, Format::PMTiles, &archive, true, Task::default());
    copy.put(&Vec::from_iter(ids.iter().filter_map(|&id| Some((id, change(id)?))))).unwrap();
    copy.finish(
        archive.metadata().clone(),
        &crate::archive::Appendix::new(staging.folder()),
        &Default::default(),
        Task::default(),
    )
    .and_then(|()| staging.commit(|| Ok(())))
    .unwrap();

    let bytes = std::fs::read(&output).unwrap();
    let header = header::Header::decode(&bytes).unwrap();
    assert!(!header.leaves.is_empty() && header.leaves.end == bytes.len() as u64);
    assert!(header.contents < header.entries && header.entries < header.tiles);
    let reader =
        block_on(AsyncPmTilesReader::try_from_cached_source(InMemory(bytes), HashMapCache::default())).unwrap();
    for id in ids {
        let found = block_on(reader.get_tile(coord(id))).unwrap();
        assert_eq!(found.map(Vec::from), change(id).unwrap_or_else(|| before(id)), "{id}");
    }
}
