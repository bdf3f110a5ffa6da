//! Groups skeleton paths that mostly coincide, so that the candidates examined further are diverse.

use rustc_hash::FxHashMap;

use crate::geometry::skeleton::Skeleton;
use crate::place::fit::paths::NodePath;

/// Merges the two clusters of highest average similarity until `count` are left. Returns indices into `paths`.
pub fn cluster(skeleton: &Skeleton, paths: &[NodePath], count: usize) -> Vec<Vec<usize>> {
    let edges: Vec<Edges> = paths.iter().map(|path| edges(skeleton, path)).collect();
    // The summed similarity of all pairs of paths between two clusters.
    let mut sums: Vec<Vec<f64>> = edges.iter().map(|a| edges.iter().map(|b| similarity(a, b)).collect()).collect();
    let mut clusters: Vec<Vec<usize>> = (0..paths.len()).map(|i| vec![i]).collect();
    for _ in count.max(1)..paths.len() {
        let live = || (0..clusters.len()).filter(|&i| !clusters[i].is_empty());
        let average = |&(i, j): &(usize, usize)| sums[i][j] / (clusters[i].len() * clusters[j].len()) as f64;
        let pairs = live().flat_map(|i| live().filter(move |&j| j > i).map(move |j| (i, j)));
        let Some((i, j)) = pairs.max_by(|a, b| average(a).total_cmp(&average(b))) else { break };
        let merged = std::mem::take(&mut clusters[j]);
        clusters[i].extend(merged);
        sums.iter_mut().for_each(|row| row[i] += row[j]);
        sums[i] = sums.iter().map(|row| row[i]).collect();
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

/// The length of each edge, by its two nodes.
type Edges = FxHashMap<(usize, usize), f64>;

fn edges(skeleton: &Skeleton, path: &[usize]) -> Edges {
    let edge =
        |a: usize, b: usize| ((a.min(b), a.max(b)), skeleton.nodes[a].position.distance(skeleton.nodes[b].position));
    path.windows(2).map(|pair| edge(pair[0], pair[1])).collect()
}

/// The length that two paths share, over the length of their union.
fn similarity(a: &Edges, b: &Edges) -> f64 {
    let shared: f64 = a.keys().filter_map(|edge| b.get(edge)).sum();
    let union = a.values().chain(b.values()).sum::<f64>() - shared;
    if union > 0.0 { shared / union } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples;
    use crate::place::fit::paths;

    #[test]
    fn overlapping_paths_end_up_together() {
        let skeleton = Skeleton::new(&samples::wave(400.0, 10.0, 20.0), 6.0);
        let axis = paths::longest(&skeleton, 1).remove(0);
        let n = axis.len();
        let paths = [0..n / 3, 2 * n / 3..n, 2..n / 3 + 2, 2 * n / 3 - 2..n - 1].map(|range| axis[range].to_vec());
        assert_eq!(cluster(&skeleton, &paths, 2), [[0, 2], [1, 3]]);
    }
}
