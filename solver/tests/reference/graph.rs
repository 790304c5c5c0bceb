//! Brute force: builds the railway as a graph and runs Floyd-Warshall for every express line.

use solver::Network;

/// The distance between every two points. Point n + i is the end of station i's spur.
pub fn distances(network: &Network, (a, b): (usize, usize)) -> Vec<Vec<i64>> {
    let n = network.stations();
    let main_line = network.lengths().enumerate().map(|(i, length)| (i, i + 1, length));
    let spurs = network.spurs().iter().enumerate().map(|(i, &length)| (i, n + i, length));
    let loops = (0..2 * n).map(|point| (point, point, 0));

    let mut distance = vec![vec![i64::MAX / 2; 2 * n]; 2 * n];
    for (from, to, length) in main_line.chain(spurs).chain(loops).chain([(a, b, network.express())])
    {
        distance[from][to] = distance[from][to].min(length.into());
        distance[to][from] = distance[from][to];
    }
    for via in 0..2 * n {
        let onward = distance[via].clone();
        for row in &mut distance {
            let to_via = row[via];
            row.iter_mut().zip(&onward).for_each(|(old, rest)| *old = (*old).min(to_via + rest));
        }
    }
    distance
}

pub fn diameter(network: &Network, line: (usize, usize)) -> i64 {
    distances(network, line).into_iter().flatten().max().unwrap()
}

pub fn lines(network: &Network) -> impl Iterator<Item = (usize, usize)> {
    (0..network.stations()).flat_map(|b| (0..b).map(move |a| (a, b)))
}

pub fn least_diameter(network: &Network) -> i64 {
    lines(network).map(|line| diameter(network, line)).min().unwrap()
}
