//! The tracer against a plain walk, on seeded random networks with loops and islands.

use std::collections::{BTreeMap, VecDeque};

use gridkeep::import::network::{Branch, Graph, Part, Source, Traced, trace};
use gridkeep::model::device::Device;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::predicted;
use crate::support::assert_close;

#[derive(Clone)]
struct Edge {
    name: String,
    ends: [usize; 2],
    part: Part,
    device: Option<Device>,
    is_open: bool,
    km: f64,
}

/// The edges, and each node's customers. Node 0 is the source.
fn generate(random: &mut ChaCha8Rng) -> (Vec<Edge>, Vec<i64>) {
    let nodes = random.random_range(3..60);
    let edge = |place: usize| {
        let far = if place < nodes { place } else { random.random_range(1..nodes) };
        let mut ends = [random.random_range(far.saturating_sub(4)..far), far];
        ends.shuffle(random);
        let (part, device) = match random.random_range(0..10) {
            0 | 1 => (Part::Device, Some(Device::Fuse)),
            2 => (Part::Device, Some(Device::Switch)),
            3 => (Part::Transformer, None),
            _ => (Part::Line, None),
        };
        let is_open = place > 1 && part == Part::Device && random.random_bool(0.15);
        let km = if part == Part::Line { random.random_range(0.01..1.5) } else { 0.0 };
        Edge { name: format!("{}-{place}", random.random::<u8>()), ends, part, device, is_open, km }
    };
    let edges = (1..nodes + nodes / 8).map(edge).collect();
    (edges, (0..nodes).map(|node| if node == 1 { 1 } else { random.random_range(0..5) }).collect())
}

fn traced(edges: &[Edge], customers: &[i64], stretch_km: f64) -> Traced {
    let mut graph = Graph::default();
    for (node, count) in customers.iter().enumerate() {
        graph.node(&format!("n{node}"));
        graph.nodes[node].load.customers = *count;
    }
    graph.sources.push(Source { node: 0, feeder: Some("F".into()) });
    graph.branches.extend(edges.iter().cloned().map(|edge| Branch {
        name: edge.name.into(),
        ends: edge.ends.map(|end| end as u32),
        part: edge.part,
        device: edge.device,
        is_open: edge.is_open,
        length_km: edge.km,
        ..Branch::default()
    }));
    trace(&graph, stretch_km).unwrap().network
}

/// For each node that has supply, the edges on its way from the source.
fn ways(edges: &[Edge]) -> BTreeMap<usize, Vec<usize>> {
    let mut order: Vec<usize> = (0..edges.len()).filter(|at| !edges[*at].is_open).collect();
    order.sort_by_key(|at| &edges[*at].name);
    let (mut ways, mut waiting) = (BTreeMap::from([(0, Vec::new())]), VecDeque::from([0]));
    while let Some(near) = waiting.pop_front() {
        for &at in order.iter().filter(|at| edges[**at].ends.contains(&near)) {
            let far = edges[at].ends[0] + edges[at].ends[1] - near;
            if !ways.contains_key(&far) {
                ways.insert(far, [&ways[&near][..], &[at]].concat());
                waiting.push_back(far);
            }
        }
    }
    ways
}

#[test]
fn sections_give_the_saifi_of_a_walk_of_each_failure() {
    let mut loops_seen = 0;
    for seed in 0..300 {
        let (edges, customers) = generate(&mut ChaCha8Rng::seed_from_u64(seed));
        let ways = ways(&edges);
        let protects = |at: &&usize| {
            edges[**at].part == Part::Transformer || edges[**at].device == Some(Device::Fuse)
        };
        let behind = |device: Option<&usize>| -> i64 {
            let cut =
                ways.iter().filter(|(_, way)| device.is_none_or(|device| way.contains(device)));
            cut.map(|(node, _)| customers[*node]).sum()
        };
        let (mut interruptions, mut loops, mut lost_km) = (0.0, 0, 0.0);
        for (at, edge) in edges.iter().enumerate().filter(|(_, edge)| !edge.is_open) {
            let Some(first) = ways.get(&edge.ends[0]) else {
                lost_km += edge.km;
                continue;
            };
            let own = ways.values().find(|way| way.last() == Some(&at)).cloned();
            loops += usize::from(own.is_none());
            let way = own.unwrap_or_else(|| [&first[..], &[at]].concat());
            let rate = if edge.part == Part::Transformer { 0.015 } else { 0.065 * edge.km };
            interruptions += rate * behind(way.iter().rfind(protects)) as f64;
        }
        let network = traced(&edges, &customers, 2.0);
        assert_close(predicted(&network).saifi.unwrap(), interruptions / behind(None) as f64, 1e-9);
        assert_close(network.unreached.km, lost_km, 1e-9);
        assert_eq!(network.unreached.customers, customers.iter().sum::<i64>() - behind(None));
        assert_eq!(network.feeders[0].loops.len(), loops);
        loops_seen += loops;
    }
    assert!(loops_seen > 300);
}

#[test]
fn stretches_change_no_figure_and_keep_their_names_in_any_order() {
    let mut joined = 0;
    for seed in 0..200 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut edges, customers) = generate(&mut random);
        let [apart, network] = [0.0, 2.0].map(|km| traced(&edges, &customers, km));
        let [one, other] =
            [&apart, &network].map(|network| predicted(network).saidi_hours.unwrap_or(0.0));
        assert_close(one, other, 1e-9);
        let assets = |network: &Traced| -> Vec<(String, String)> {
            network.feeders[0]
                .assets
                .iter()
                .map(|one| (one.name.clone(), one.parts.clone()))
                .collect()
        };
        assert!(network.feeders[0].assets.iter().all(|asset| asset.quantity <= 2.0));
        joined += assets(&apart).len() - assets(&network).len();
        edges.shuffle(&mut random);
        assert_eq!(assets(&traced(&edges, &customers, 2.0)), assets(&network));
    }
    assert!(joined > 500);
}
