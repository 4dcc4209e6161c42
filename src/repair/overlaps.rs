//! Making solids that overlap lie against each other instead. The smaller keeps the space.

use super::gauge::Gauge;
use super::imprint::{imprinted, made_sound};
use super::ladder::solids;
use super::likeness::{self, Likeness};
use super::lump::Lump;
use super::net::{Net, Scope};
use super::soup::Soup;
use super::step::Step;
use super::steps::cut_faces::cut_unsound;
use super::steps::subtract::subtract;
use crate::base::groups::{Lists, Partition};

/// What each solid becomes, so that no two overlap for which `must_part` holds.
pub(super) fn resolve(
    lumps: &[&Lump],
    must_part: impl Fn([usize; 2]) -> bool,
    gauge: &Gauge,
) -> Option<Vec<Vec<Lump>>> {
    /// Parting two solids may make a third overlap, which then joins their group.
    const ROUNDS: usize = 6;
    let mut results: Vec<Vec<Lump>> = lumps.iter().map(|&lump| vec![lump.clone()]).collect();
    let mut groups = Partition::new(lumps.len());
    for _ in 0..ROUNDS {
        let sources = Vec::from_iter(
            results.iter().enumerate().flat_map(|(source, own)| own.iter().map(move |_| source)),
        );
        // Those of one group have been parted already.
        let group_of = groups.clone().into_labels();
        let is_asked = |[a, b]: [usize; 2]| {
            group_of[sources[a]] != group_of[sources[b]] && must_part([sources[a], sources[b]])
        };
        let pairs = gauge.overlaps_however_read(results.iter().flatten().collect(), is_asked);
        let pairs: Vec<[usize; 2]> = pairs.into_iter().map(|pair| pair.map(|lump| sources[lump])).collect();
        if pairs.is_empty() {
            return Some(results);
        }
        pairs.iter().for_each(|&[a, b]| groups.join(a as u32, b as u32));
        let roots = Vec::from_iter((0..lumps.len() as u32).map(|lump| groups.root(lump) as usize));
        let members = Lists::by_key(lumps.len(), roots.iter().copied().zip(0..));
        for group in members.iter().filter(|group| pairs.iter().any(|pair| group.contains(&pair[0]))) {
            let parted = part(&Vec::from_iter(group.iter().map(|&lump| lumps[lump])), gauge)?;
            group.iter().zip(parted).for_each(|(&lump, own)| results[lump] = own);
        }
    }
    None
}

fn part(lumps: &[&Lump], gauge: &Gauge) -> Option<Vec<Vec<Lump>>> {
    let sound: Vec<Lump> = lumps.iter().map(|lump| made_sound(lump, gauge)).collect::<Option<_>>()?;
    let reaches = gauge.reaches();
    // Most overlaps come from rounding, and go when the solids get the same vertices where they touch.
    let by_imprint = reaches.iter().filter_map(|&reach| {
        let each = imprinted(&Vec::from_iter(sound.iter().map(|lump| (lump, reach))), |_| true, gauge);
        each.into_iter().map(|lump| lump.map(|lump| vec![lump])).collect()
    });
    let by_subtraction = reaches.iter().filter_map(|&reach| subtracted(&sound, reach, gauge));
    let mut parted = by_imprint
        .chain(by_subtraction)
        .find(|each: &Vec<Vec<Lump>>| gauge.overlaps(each.iter().flatten()).is_empty())?;
    parted.iter_mut().flatten().for_each(|lump| lump.add_step(Step::RemovedOverlap));
    Some(parted)
}

/// What is left of each solid when the smaller ones are taken out of it.
pub(super) fn subtracted(lumps: &[Lump], reach: f64, gauge: &Gauge) -> Option<Vec<Vec<Lump>>> {
    let mut order: Vec<usize> = (0..lumps.len()).collect();
    order.sort_by(|&a, &b| lumps[a].volume().total_cmp(&lumps[b].volume()));
    let wholes: Vec<Soup> = order.iter().map(|&lump| Soup::united(lumps[lump].shells())).collect();
    let mut net = Net::new(wholes.iter().map(|whole| (whole, reach)), Scope::Foreign, gauge);
    net.refine(true);
    let mut results = vec![Vec::new(); lumps.len()];
    for ((faces, whole), &lump) in subtract(&net).iter().zip(&wholes).zip(&order) {
        let mut soup = Soup { steps: whole.steps, ..net.pool.with_faces(faces) };
        cut_unsound(&mut soup, gauge);
        results[lump] = solids(&soup, gauge)?;
    }
    let after = Vec::from_iter(results.iter().flatten().flat_map(Lump::shells));
    (likeness::of_outlines(&Vec::from_iter(&wholes), &after) > Likeness::Other).then_some(results)
}
