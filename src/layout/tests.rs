//! The rules of layout on made-up rectangles, with no tileset.

use super::outcome::{Outcome, Placed};
use super::{EdgeLabels, History, Layout, Windows};
use crate::areas::Map;
use crate::geometry::{Point, Rect};
use crate::options::Options;
use crate::schema::AreaKind;
use crate::stitch::Reason;
use crate::survey::Plan;
use crate::tile::{LabelLayer, TileRange};

/// A name, and its west, north, width and height in pixels of the plan's first zoom.
pub type Named = (&'static str, [f64; 4]);

/// One layout for each zoom of the plan.
pub fn lay_out<'a>(plan: &'a Plan, areas: &[Named]) -> Vec<Layout<'a>> {
    let (folder, mut layouts) = (std::env::temp_dir(), Vec::<Layout>::new());
    for &z in &plan.zooms {
        let mut above = History::new(z, &folder);
        layouts.last().into_iter().for_each(|layout| above.add(layout).unwrap());
        let scale = f64::from(z - plan.zooms[0]).exp2();
        let rect = |[x, y, width, height]: [f64; 4]| Rect::new(Point::new(x, y), Point::new(x + width, y + height));
        let map = Map::made_up(plan, z, areas.iter().map(|&(name, at)| (name, rect(at).scaled(scale))));
        layouts.push(Layout::new(plan, None, map, &above, None).unwrap());
    }
    layouts
}

pub fn inside_only() -> Options {
    Options { no_overrun: true, ..Options::default() }
}

/// From the largest area.
fn outcomes<'a>(layout: &'a Layout) -> Vec<&'a Outcome> {
    layout.map.areas.iter().map(|(id, _)| &layout.outcomes[id]).collect()
}

fn reasons(layout: &Layout) -> Vec<Option<Reason>> {
    outcomes(layout).into_iter().map(|outcome| outcome.as_ref().err().map(|failure| failure.reason)).collect()
}

fn placed<'a>(layout: &'a Layout) -> &'a Placed {
    outcomes(layout)[0].as_ref().ok().unwrap()
}

#[test]
fn an_area_is_too_small_until_a_zoom_has_room_and_a_hair_never_has() {
    let plan = Plan::made_up(None, [2, 5], &inside_only());
    let layouts = lay_out(&plan, &[("Littleton", [100.0, 100.0, 12.0, 4.0]), ("Hair", [100.0, 300.0, 50.0, 0.01])]);
    assert_eq!(reasons(&layouts[0]), [Some(Reason::TooSmall); 2]);
    assert_eq!(reasons(&layouts[3]), [None, Some(Reason::Sliver)]);
}

#[test]
fn a_blocked_area_knows_which_name_was_in_its_way() {
    let plan = Plan::made_up(None, [2, 3], &inside_only());
    let layouts = lay_out(&plan, &[("Upper", [100.0, 100.0, 44.0, 16.0]), ("Under", [101.0, 100.5, 42.0, 15.0])]);
    assert_eq!(reasons(&layouts[0]), [None, Some(Reason::NoRoom)]);
    assert_eq!(outcomes(&layouts[0])[1].as_ref().err().unwrap().blocked_by, ["Upper"]);
}

#[test]
fn an_island_off_its_mainland_is_a_minor_part() {
    let plan = Plan::made_up(None, [2, 2], &Options::default());
    let layouts = lay_out(&plan, &[("Realm", [100.0, 100.0, 300.0, 200.0]), ("Realm", [405.0, 100.0, 90.0, 40.0])]);
    assert_eq!(reasons(&layouts[0]), [None, Some(Reason::MinorPart)]);
}

#[test]
fn scattered_islands_get_one_name_across_them() {
    let plan = Plan::made_up(None, [2, 3], &Options::default());
    let isle = |i: f64| ("Skerries", [100.0 + 22.0 * i, 100.0 + 15.0 * (i % 2.0), 9.0 - i / 4.0, 6.0]);
    let layouts = lay_out(&plan, &[0.0, 1.0, 2.0, 3.0].map(isle));
    assert_eq!(reasons(&layouts[0]), [None, Some(Reason::InGroup), Some(Reason::InGroup), Some(Reason::InGroup)]);
    assert!(placed(&layouts[0]).fit_kind.overruns());
    assert_eq!(placed(&layouts[0]).ground, Rect::new(Point::new(100.0, 100.0), Point::new(174.25, 121.0)));
}

#[test]
fn a_lake_waits_for_its_zooms_and_a_namesake_for_its_distance() {
    let plan = Plan::made_up(Some(AreaKind::Lake), [2, 5], &Options::default());
    let layouts = lay_out(&plan, &[("Mere", [100.0, 100.0, 22.0, 10.0]), ("Mere", [160.0, 100.0, 21.0, 10.0])]);
    assert_eq!(reasons(&layouts[0]), [Some(Reason::OutsideZooms); 2]);
    assert_eq!(reasons(&layouts[1]), [None, Some(Reason::NamesakeNearby)]);
    assert_eq!(reasons(&layouts[3]), [None, None]);
}

#[test]
fn a_label_holds_still_and_keeps_its_minzoom_from_zoom_to_zoom() {
    let plan = Plan::made_up(None, [2, 5], &inside_only());
    let layouts = lay_out(&plan, &[("Stillwater", [100.0, 100.0, 40.0, 20.0])]);
    for two in layouts.windows(2) {
        let (above, below) = (placed(&two[0]), placed(&two[1]));
        assert!(below.label.mid().distance(2.0 * above.label.mid()) < 1e-6);
        assert!(below.minzoom == above.minzoom && below.minzoom > 2.0 && below.label.size >= above.label.size);
    }
}

#[test]
fn namesakes_without_ids_each_keep_a_key_of_their_own() {
    let plan = Plan::made_up(None, [2, 4], &inside_only());
    let ponds = Vec::from_iter((0..9).map(|i| ("Pond", [200.0 * f64::from(i), 100.0, 9.0 + f64::from(i), 4.0])));
    let keys = |layout: &Layout| Vec::from_iter(layout.map.areas.iter().map(|(_, area)| area.key));
    let layouts = lay_out(&plan, &ponds);
    assert_eq!(std::collections::BTreeSet::from_iter(keys(&layouts[0])).len(), 9);
    assert_eq!(keys(&layouts[2]), keys(&layouts[0]));
}

#[test]
fn a_small_area_has_a_callout_and_then_a_label_with_its_twin() {
    let plan = Plan::made_up(None, [2, 5], &Options { callouts: vec!["land".into()], ..inside_only() });
    let layouts = lay_out(&plan, &[("Enclave", [300.0, 300.0, 12.0, 8.0])]);
    let layers =
        |layout: &Layout| Vec::from_iter(layout.own_labels().iter().flat_map(|it| &it.parts).map(|it| it.layer));
    assert_eq!(layers(&layouts[0]), [LabelLayer::Callout, LabelLayer::Leader]);
    assert_eq!(layers(&layouts[3]), [LabelLayer::Area, LabelLayer::Overzoom]);
}

#[test]
fn each_name_of_a_pair_is_on_its_own_side() {
    let plan = Plan::made_up(None, [2, 3], &Options::default());
    let layouts = lay_out(&plan, &[("North", [0.0, 200.0, 800.0, 300.0]), ("South", [0.0, 500.0, 800.0, 300.0])]);
    let labels = Vec::from_iter(
        Windows::new(&layouts[0]).place(&[TileRange { z: 2, x: 0..4, y: 0..4 }], &mut EdgeLabels::default()),
    );
    let halves = Vec::from_iter(labels.iter().flat_map(|it| &it.parts).filter(|it| it.layer == LabelLayer::Boundary));
    assert!(halves.len() >= 2 && halves.len() % 2 == 0);
    for half in halves {
        assert!(half.path.iter().all(|p| (p.y < 500.0) == (half.attributes.name == "North")));
    }
}
