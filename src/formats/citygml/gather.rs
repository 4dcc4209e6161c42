//! The polygons, lines and points under a node of the graph, with links followed.

use super::graph::{Graph, Group, Node};
use crate::base::ids::NONE;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How deep links and groups may nest; a circle of links ends here.
const DEPTH_LIMIT: usize = 64;
/// How many times over links may repeat the file's geometry.
const REPEAT_LIMIT: usize = 50;

/// A polygon, line or point node, and whether it is turned over.
pub(super) type Leaf = (u32, bool);

/// The leaves under a node, by what they become.
#[derive(Default)]
pub(super) struct Gathered {
    /// The shells of each solid.
    pub solids: Vec<Vec<Vec<Leaf>>>,
    pub leaves: Vec<Leaf>,
    pub composite: bool,
}

impl Gathered {
    pub fn in_solids(&self) -> impl Iterator<Item = Leaf> {
        self.solids.iter().flatten().flatten().copied()
    }

    pub fn all(&self) -> impl Iterator<Item = Leaf> {
        self.in_solids().chain(self.leaves.iter().copied())
    }
}

/// How many more nodes and corners may be visited, by all threads together.
pub(super) struct Budget(AtomicUsize);

impl Budget {
    pub fn new(graph: &Graph, features: usize) -> Self {
        Self(((graph.nodes.len() + graph.rings.items.len() + features) * REPEAT_LIMIT + 1_000_000).into())
    }
}

/// For nodes with a tag each: every leaf under them with that tag, in order.
pub(super) fn leaves_under(
    graph: &Graph,
    budget: &Budget,
    roots: &[(u32, u32)],
) -> Result<Vec<(u32, u32)>, String> {
    let of_batch = |batch: &[(u32, u32)]| {
        let (mut gatherer, mut gathered, mut leaves) =
            (Gatherer::new(graph, budget), Gathered::default(), Vec::new());
        for &(node, tag) in batch {
            gatherer.gather(node, false, &mut gathered)?;
            leaves.extend(gathered.all().map(|leaf| (leaf.0, tag)));
            gathered.solids.clear();
            gathered.leaves.clear();
        }
        Ok(leaves)
    };
    roots.par_chunks(4096).map(of_batch).collect::<Result<Vec<_>, String>>().map(|batches| batches.concat())
}

/// One thread's walks through the graph.
pub(super) struct Gatherer<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    /// What is not yet taken from the budget.
    spent: usize,
    /// The nodes above the current one.
    path: Vec<u32>,
    /// The links that were not followed, as positions in [`Graph::links`].
    pub lost: Vec<u32>,
}

impl<'a> Gatherer<'a> {
    pub fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        Self { graph, budget, spent: 0, path: Vec::new(), lost: Vec::new() }
    }

    pub fn under(&mut self, node: u32) -> Result<Gathered, String> {
        let mut gathered = Gathered::default();
        self.gather(node, false, &mut gathered).map(|()| gathered)
    }

    /// Settles in large sums, so that threads seldom meet.
    fn spend(&mut self, amount: usize) -> Result<(), String> {
        self.spent += amount;
        if self.spent < 1024 {
            return Ok(());
        }
        let spent = std::mem::take(&mut self.spent);
        let left = self.budget.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(spent));
        left.map(drop).map_err(|_| {
            format!("its XLinks repeat its geometry over {REPEAT_LIMIT} times, which is the limit")
        })
    }

    fn gather(&mut self, node: u32, reversed: bool, into: &mut Gathered) -> Result<(), String> {
        let graph = self.graph;
        self.spend(1)?;
        let (group, members) = match &graph.nodes[node as usize] {
            &Node::Link(link, target)
                if target == NONE || self.path.len() >= DEPTH_LIMIT || self.path.contains(&target) =>
            {
                self.lost.push(link);
                return Ok(());
            }
            Node::Link(_, target) => (None, std::slice::from_ref(target)),
            Node::Group(group, members) => (Some(*group), &graph.members[members.range()]),
            Node::Polygon(rings, _) => {
                into.leaves.push((node, reversed));
                return self.spend(graph.rings.range_of(rings.range()).len());
            }
            &(Node::Line(ring) | Node::Point(ring)) => {
                into.leaves.push((node, reversed));
                return self.spend(graph.rings[ring as usize].len());
            }
        };
        let is_link = |&outer: &u32| matches!(graph.nodes[outer as usize], Node::Link(..));
        into.composite |= group == Some(Group::Composite) && self.path.iter().all(is_link);
        self.path.push(node);
        let mut shells = Vec::new();
        for &member in members {
            let mut shell = Gathered::default();
            let target = if group == Some(Group::Solid) { &mut shell } else { &mut *into };
            self.gather(member, reversed ^ (group == Some(Group::Reversed)), target)?;
            shell.leaves.retain(|leaf| matches!(graph.nodes[leaf.0 as usize], Node::Polygon(..)));
            shells.extend((!shell.leaves.is_empty()).then_some(shell.leaves));
        }
        into.solids.extend((!shells.is_empty()).then_some(shells));
        self.path.pop();
        Ok(())
    }
}
