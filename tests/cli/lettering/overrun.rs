use geo::{Area, BooleanOps, Contains, ConvexHull, MultiPolygon, Point, Polygon, Scale};

use crate::support::{Feature, Label, Scratch, World, label, rect};

fn at_zoom(shape: &MultiPolygon, z: u8, top: u8) -> MultiPolygon {
    let scale = 1.0 / f64::from(1 << (top - z));
    shape.scale_around_point(scale, scale, Point::new(0.0, 0.0))
}

/// The size that a style of this format gives the label at the end of its zoom.
fn last_size(found: &Label) -> f64 {
    (2.0 * found.number("size")).min(found.tags.get("max_size").map_or(36.0, |size| size.as_f64().unwrap()))
}

/// A small area on the east coast of a large one, or with `inland` in the middle of it.
fn coast(inland: bool) -> (MultiPolygon, MultiPolygon, World) {
    let small = MultiPolygon::from(rect(if inland { 3000.0 } else { 4840.0 }, 4300.0, 160.0, 192.0));
    let large = rect(1000.0, 2000.0, 4000.0, 4000.0).difference(&small);
    let features =
        [Feature::area("Lilliput", small.clone()).tag("abbrev", "Li"), Feature::area("Mainland", large.clone())];
    (small, large, World::new(0..=5, features))
}

#[test]
fn a_small_area_is_named_into_the_sea_until_its_name_fits_and_never_shrinks() {
    let (small, large, world) = coast(false);
    let tiles = label(&world, "--short-fields=");
    assert_eq!(tiles.names(0), ["Mainland"], "a speck gets nothing");
    for z in [2, 3] {
        let found = tiles.only("Lilliput", z);
        assert!(found.overruns() && found.number("size") == 10.0 && found.number("minzoom") <= 2.0, "{found:?}");
        let on_land = found.text_box().intersection(&at_zoom(&large, z, 5)).unsigned_area();
        assert!(on_land <= 0.35 * found.text_box().unsigned_area() && at_zoom(&small, z, 5).contains(&found.mid()));
    }
    assert!(!tiles.only("Lilliput", 4).overruns() && tiles.only("Lilliput", 5).is_inside(&small));
    for z in 2..5 {
        let step = tiles.only("Lilliput", z + 1).number("size") / last_size(&tiles.only("Lilliput", z));
        assert!((0.97..1.03).contains(&step), "from zoom {z}: {step}");
        tiles.assert_no_overlap(z);
    }
    let strict = label(&world, "--no-overrun --short-fields=");
    assert!(
        !strict.names(2).contains(&"Lilliput".into()) && (0..=5).flat_map(|z| strict.own(z)).all(|it| !it.overruns())
    );
}

#[test]
fn inland_a_short_form_comes_before_no_name() {
    let scratch = Scratch::with(&coast(true).2);
    for flags in ["", "--no-overrun", "--short-fields abbrev"] {
        let tiles = scratch.label(flags);
        assert_eq!([2, 4].map(|z| tiles.only("Lilliput", z).rows().concat()), ["Li", "Lilliput"], "{flags}");
    }
    scratch.write("labels.toml", "layers.land.short-fields = []");
    assert_eq!(scratch.label("--config labels.toml").only("Lilliput", 3).number("minzoom"), 2.5);
    assert!(scratch.run("label in.mbtiles -o x.mbtiles --short-fields code").ok().stderr.contains("has a field code"));
}

#[test]
fn at_the_top_zoom_a_name_that_overruns_grows_again_once_it_fits() {
    let found =
        label(&World::new(3..=3, [Feature::area("Lilliput", rect(500.0, 300.0, 12.0, 12.0))]), "").only("Lilliput", 3);
    // Its line of 40 px fits in 12 px after 1.7 zooms.
    assert_eq!(["minzoom", "max_size", "grows_from"].map(|field| found.number(field)), [3.0, 10.0, 4.75]);
}

#[test]
fn the_few_on_the_coast_are_not_named_long_before_the_many_inland() {
    let plot = |i: u32| rect(400.0 + 40.0 * f64::from(i % 12), 400.0 + 40.0 * f64::from(i / 12), 40.0, 40.0);
    let tiles = label(
        &World::new(0..=2, (0..144).map(|i| Feature::area(&format!("Plot {i}"), plot(i)).id(u64::from(i) + 1))),
        "",
    );
    assert_eq!((tiles.own(0).len(), tiles.own(2).len()), (0, 144));
}

/// Nine islands on a bow, 1,600 px long at zoom 5.
fn chain() -> MultiPolygon {
    let island =
        |i: i32| -> Polygon { rect(5000.0 + 190.0 * f64::from(i), 5000.0 + 14.0 * f64::from(i * i), 90.0, 60.0) };
    (-4..=4).map(island).collect()
}

#[test]
fn a_chain_of_islands_has_one_curved_name_until_it_outgrows_the_screen() {
    let world = World::new(0..=5, [Feature::area("Long Necklace", chain()).id(1)]);
    for world in [world.clone(), World { id: |_, _| None, ..world }] {
        let tiles = label(&world, "");
        for z in 1..=4 {
            let found = tiles.only("Long Necklace", z);
            assert!(found.overruns() && at_zoom(&chain(), z, 5).convex_hull().contains(&found.mid()), "{found:?}");
        }
        let across = tiles.only("Long Necklace", 4);
        assert!(
            across.line.0.len() > 2 && across.number("spacing") > 0.0 && across.number("size") > 20.0,
            "{across:?}"
        );
        assert!(tiles.own(5).len() == 9 && tiles.own(5).iter().filter(|found| found.is_inside(&chain())).count() >= 8);
    }
}

#[test]
fn at_the_top_zoom_single_islands_wait_until_the_group_is_larger_than_the_screen() {
    let tiles = label(&World::new(3..=3, [Feature::area("Lei", at_zoom(&chain(), 3, 5)).id(1)]), "");
    let mut due: Vec<f64> = tiles.own(3).iter().map(|found| found.number("minzoom")).collect();
    due.sort_by(f64::total_cmp);
    assert!(due.len() > 4 && due[0] <= 3.0 && due[1] >= 4.35, "{due:?}");
}

#[test]
fn namesakes_among_other_areas_are_no_group() {
    let plot = |i: u32| rect(100.0 + 60.0 * f64::from(i % 6), 100.0 + 60.0 * f64::from(i / 6), 60.0, 60.0);
    let name = |i: u32| if [0, 2, 12, 14, 16].contains(&i) { "Clay".into() } else { format!("Plot {i}") };
    let tiles = label(&World::new(1..=1, (0..36).map(|i| Feature::area(&name(i), plot(i)))), "");
    assert!(
        tiles.own(1).len() == 36
            && tiles.own(1).iter().all(|found| !found.overruns() && found.number("minzoom") <= 1.0)
    );
}

#[test]
fn a_callout_is_only_for_what_is_left_and_does_not_cross_the_mainland() {
    let callouts = |inland, flags: &str| {
        label(&coast(inland).2, &format!("--callouts land --short-fields= {flags}")).layer("label_callout", 2).len()
    };
    assert_eq!([callouts(false, ""), callouts(false, "--no-overrun"), callouts(true, "")], [0, 1, 0]);
}
