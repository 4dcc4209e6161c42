//! Reconstruction by the geometric rules: objects in parallel, then what is left across the model.

use super::Complex;
use super::cycles::Cycles;
use super::sew_edges::{EdgeSewer, Scratch};
use super::sew_faces::{self, Print};
use super::weld::Weld;
use crate::base::error::Result;
use crate::base::groups::mix;
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::city::choice::{Choice, Used};
use crate::city::{City, Lod};
use crate::cmap::CombinatorialMap;
use rayon::prelude::*;
use std::ops::Range;

/// Polygons in a batch of whole objects: few enough to stay in the cache.
const BATCH: usize = 2048;

pub(super) fn reconstruct(
    city: &City,
    choice: &Choice,
    weld: &Weld,
    per_object: bool,
    progress: &Progress,
) -> Result<Complex> {
    progress.stage("Making faces", choice.geometries.len())?;
    let (cycles, batches) = make_cycles(city, choice, weld, progress)?;

    progress.stage("Sewing edges", cycles.faces.len())?;
    let darts = cycles.corners.items.len();
    let [mut beta1, mut beta2, mut dart_face] = [(); 3].map(|()| vec![0_u32; darts]);
    let mut prints = vec![Print::default(); cycles.faces.len()];
    let mut tables = [&mut beta1[..], &mut beta2[..], &mut dart_face[..]];
    let mut all_prints = &mut prints[..];
    let jobs: Vec<Batch> = Vec::from_iter(batches.into_iter().map(|faces| {
        let darts = cycles.corners.range_of(faces.clone());
        let tables = tables.each_mut().map(|table| table.split_off_mut(..darts.len()).unwrap_or_default());
        Batch { prints: all_prints.split_off_mut(..faces.len()).unwrap_or_default(), faces, darts, tables }
    }));
    let layer = |face: usize| choice.layer(&city.geometries()[cycles.faces[face].geometry as usize]);
    let sew = |scratch: &mut Scratch, batch: Batch| {
        progress.advance(batch.faces.len()).map(|()| batch.sew(&cycles, weld, &layer, scratch))
    };
    let mut free = jobs.into_par_iter().map_init(Scratch::default, sew).collect::<Result<Vec<_>>>()?.concat();
    if !per_object {
        let (next, face, corners) = (&beta1, &dart_face, &cycles.corners);
        let mut sewer = EdgeSewer {
            corners,
            weld,
            first_dart: 0,
            first_face: 0,
            next,
            face,
            prints: &prints,
            beta2: &mut beta2,
        };
        sew_by_layer(&mut sewer, &mut free, &layer, &mut Scratch::default());
    }

    drop((dart_face, free));

    progress.stage("Sewing faces", 1)?;
    let beta3 = sew_faces::sew(&cycles.corners, &prints, weld, layer);
    // β0 is made last, when the prints have given up their memory.
    drop(prints);
    Ok(Complex::unmeasured(CombinatorialMap::from_betas(vec![beta1, beta2, beta3]), cycles))
}

/// All cycles, and the faces of each batch.
fn make_cycles(
    city: &City,
    choice: &Choice,
    weld: &Weld,
    progress: &Progress,
) -> Result<(Cycles, Vec<Range<usize>>)> {
    let mut groups: Vec<&[Used]> = Vec::new();
    let (mut start, mut polygons, mut total) = (0, 0, 0);
    for (index, &used) in choice.geometries.iter().enumerate() {
        polygons += city.polygons_of(city.geometry(used)).len();
        if choice.geometries.get(index + 1).is_none_or(|next| next.object != used.object && polygons >= BATCH)
        {
            groups.push(&choice.geometries[start..=index]);
            (start, polygons, total) = (index + 1, 0, total + polygons);
        }
    }
    let mut all = Cycles { faces: Vec::with_capacity(total), ..Cycles::default() };
    let mut batches = Vec::new();
    let make = |group: &&[Used]| {
        let mut cycles = Cycles::default();
        group.iter().for_each(|&used| cycles.add_geometry(city, used, weld));
        progress.advance(group.len()).map(|()| cycles)
    };
    crate::base::in_waves(&groups, make, |cycles| {
        let first = all.faces.len();
        all.append(cycles?);
        batches.push(first..all.faces.len());
        Ok(())
    })?;
    Ok((all, batches))
}

/// One batch's share of the tables.
struct Batch<'a> {
    faces: Range<usize>,
    darts: Range<usize>,
    /// β1, β2 and each dart's face.
    tables: [&'a mut [u32]; 3],
    prints: &'a mut [Print],
}

impl Batch<'_> {
    /// Links the cycles and sews each shell, then each object. Returns the darts that stay 2-free.
    fn sew(
        self,
        cycles: &Cycles,
        weld: &Weld,
        layer: &impl Fn(usize) -> Lod,
        scratch: &mut Scratch,
    ) -> Vec<u32> {
        let Self { faces, darts, tables: [beta1, beta2, dart_face], prints } = self;
        let corners = &cycles.corners;
        beta2.fill(NONE);
        for (face, print) in faces.clone().zip(prints.iter_mut()) {
            let own = corners.range(face);
            for dart in own.clone() {
                let local = dart - darts.start;

                beta1[local] = if dart + 1 == own.end { own.start } else { dart + 1 } as u32;
                dart_face[local] = face as u32;
            }
            if own.len() == 2 {
                beta2[own.start - darts.start..][..2]
                    .copy_from_slice(&[own.start as u32 + 1, own.start as u32]);
            }
            *print = Print::of(&corners[face], weld);
        }
        let bridges = &cycles.bridges[cycles.bridges.partition_point(|b| (b.0 as usize) < darts.start)..];
        for &(a, b) in bridges.iter().take_while(|bridge| (bridge.0 as usize) < darts.end) {
            (beta2[a as usize - darts.start], beta2[b as usize - darts.start]) = (b, a);
        }

        let ends =
            &cycles.shell_ends[cycles.shell_ends.partition_point(|&end| end as usize <= faces.start)..];
        let mut start = faces.start;
        let ends = ends.iter().map(|&end| end as usize).take_while(|&end| end <= faces.end);
        let shells: Vec<Range<usize>> = ends
            .map(|end| std::mem::replace(&mut start, end)..end)
            .filter(|shell| !shell.is_empty())
            .collect();
        let objects = shells.chunk_by(|a, b| cycles.faces[a.start].object == cycles.faces[b.start].object);
        objects.clone().for_each(|shells| stamp_context(prints, faces.start, shells));

        let (first_dart, first_face) = (darts.start as u32, faces.start as u32);
        let mut sewer =
            EdgeSewer { corners, weld, first_dart, first_face, next: beta1, face: dart_face, prints, beta2 };
        let (mut left, mut of_object, mut of_shell) = (Vec::new(), Vec::new(), Vec::new());
        for shells in objects {
            for shell in shells {
                of_shell.extend(corners.range_of(shell.clone()).map(|dart| dart as u32));
                sewer.sew(&of_shell, scratch);
                of_object.extend(of_shell.drain(..).filter(|&dart| sewer.is_free(dart)));
            }
            if shells.len() > 1 {
                sew_by_layer(&mut sewer, &mut of_object, layer, scratch);
            }
            left.extend(of_object.drain(..).filter(|&dart| sewer.is_free(dart)));
        }
        left
    }
}

/// Marks each face with what its shell and object consist of, to tell equal faces apart in any order.
fn stamp_context(prints: &mut [Print], first_face: usize, shells: &[Range<usize>]) {
    let local = |shell: &Range<usize>| shell.start - first_face..shell.end - first_face;
    let sum =
        |prints: &[Print]| mix(prints.iter().fold(0, |sum: u64, print| sum.wrapping_add(mix(print.forward))));
    let object = shells.iter().fold(0, |all: u64, shell| all.wrapping_add(sum(&prints[local(shell)])));
    for shell in shells {
        let context = mix(sum(&prints[local(shell)]) ^ mix(object));
        prints[local(shell)].iter_mut().for_each(|print| print.context = context);
    }
}

fn sew_by_layer(
    sewer: &mut EdgeSewer,
    darts: &mut [u32],
    layer: &impl Fn(usize) -> Lod,
    scratch: &mut Scratch,
) {
    let (faces, first) = (sewer.face, sewer.first_dart);
    let layer_of = |dart: &u32| layer(faces[(dart - first) as usize] as usize);
    darts.sort_by_key(layer_of);
    darts.chunk_by(|a, b| layer_of(a) == layer_of(b)).for_each(|darts| sewer.sew(darts, scratch));
}
