//! The table of objects, with their verdicts, measures and attributes.

use super::found::Found;
use super::lists::attribute_names;
use super::stage::Stage;
use super::still::Scene;
use crate::base::ids::ObjectId;
use crate::base::text::{decimal, plain, spreadsheet_safe};
use crate::formats::output::Out;
use crate::walls::Quantity;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::io;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Column {
    Id,
    Type,
    Validity,
    Measure(Quantity),
    Attribute(String),
}

/// Numbers sort before text.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Cell {
    /// With the way that it is shown.
    Number(f64, String),
    Text(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    /// A search, or a comparison such as `volume > 500`.
    pub filter: String,
    /// A position among the columns, and whether the largest come first. Without it, the file's order.
    pub sort: Option<(usize, bool)>,
}

#[derive(Clone)]
pub(crate) struct Table {
    scene: Arc<Scene>,
    found: Found,
    pub columns: Vec<Column>,
    pub rows: Arc<[ObjectId]>,
}

impl Column {
    pub fn title(&self) -> String {
        match self {
            Self::Id => "Id".into(),
            Self::Type => "Type".into(),
            Self::Validity => "Validity".into(),
            Self::Measure(quantity) => quantity.heading(),
            Self::Attribute(name) => name.clone(),
        }
    }

    /// In files and in comparisons.
    fn name(&self) -> String {
        match self {
            Self::Measure(quantity) => quantity.name().into(),
            Self::Attribute(name) => name.clone(),
            _ => self.title().to_lowercase(),
        }
    }
}

impl Table {
    pub fn new(stage: &Stage, query: &Query) -> Self {
        let attributes = attribute_names(stage.scene.city()).into_iter().map(Column::Attribute);
        let columns = [Column::Id, Column::Type, Column::Validity]
            .into_iter()
            .chain(Quantity::ALL.map(Column::Measure))
            .chain(attributes);
        let mut table = Self {
            scene: stage.scene.clone(),
            found: stage.found.clone(),
            columns: columns.collect(),
            rows: Arc::new([]),
        };
        let mut rows = table.passing(query.filter.trim());
        if let Some((column, is_descending)) =
            query.sort.and_then(|(column, is_descending)| Some((table.columns.get(column)?, is_descending)))
        {
            let mut keyed: Vec<(Option<Cell>, ObjectId)> =
                rows.par_iter().map(|&object| (table.cell(object, column), object)).collect();
            // Empty cells come last either way.
            keyed.par_sort_by(|(a, _), (b, _)| {
                let order = a.partial_cmp(b).unwrap_or(Ordering::Equal);
                a.is_none().cmp(&b.is_none()).then(if is_descending { order.reverse() } else { order })
            });
            rows = keyed.into_iter().map(|entry| entry.1).collect();
        }
        table.rows = rows.into();
        table
    }

    fn passing(&self, filter: &str) -> Vec<ObjectId> {
        let all = self.scene.city().object_ids().filter(|object| self.scene.model.choice.objects[object]);
        let comparison = [('>', Ordering::Greater), ('<', Ordering::Less), ('=', Ordering::Equal)]
            .into_iter()
            .find_map(|(sign, order)| {
                let (name, value) =
                    filter.split_once(sign).map(|(name, value)| (name.trim(), value.trim()))?;
                let is_named = |column: &&Column| {
                    [column.name(), column.title()].iter().any(|own| own.eq_ignore_ascii_case(name))
                };
                Some((self.columns.iter().find(is_named)?, order, value))
            });
        match comparison {
            Some((column, order, value)) => all
                .filter(|&object| match self.cell(object, column) {
                    Some(Cell::Number(number, _)) => {
                        value.parse().ok().and_then(|value: f64| number.partial_cmp(&value)) == Some(order)
                    }
                    Some(Cell::Text(text)) => {
                        order.is_eq() && text.to_lowercase().contains(&value.to_lowercase())
                    }
                    None => false,
                })
                .collect(),
            None if filter.is_empty() => all.collect(),
            None => {
                self.scene.object_rows(filter, &Default::default()).into_iter().map(|row| row.0).collect()
            }
        }
    }

    /// A part shows its parent's attributes. Verdicts and measures are the whole feature's, and stand with its head.
    pub fn cell(&self, object: ObjectId, column: &Column) -> Option<Cell> {
        let city = self.scene.city();
        Some(match column {
            Column::Id => Cell::Text(city.id(object).into()),
            Column::Type => Cell::Text(city.object_type(object).into()),
            Column::Validity => Cell::Text(self.found.validation.as_ref()?.verdict(object)?),
            Column::Measure(quantity) => {
                let number = quantity.of(self
                    .found
                    .walls
                    .as_ref()?
                    .of(object)
                    .filter(|sums| sums.feature == object)?)?;
                Cell::Number(number, decimal(number, quantity.decimals()))
            }
            Column::Attribute(name) => {
                let value: serde_json::Value =
                    serde_json::from_str(self.scene.attribute(object, name)?).ok()?;
                value
                    .as_f64()
                    .map_or_else(|| Cell::Text(plain(&value)), |number| Cell::Number(number, plain(&value)))
            }
        })
    }

    pub fn write_csv(&self, out: Out) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(self.columns.iter().map(|column| spreadsheet_safe(&column.name())))?;
        for &object in self.rows.iter() {
            table.write_record(self.columns.iter().map(|column| {
                match (self.cell(object, column), column) {
                    (Some(Cell::Number(number, _)), Column::Measure(_)) => number.to_string(),
                    (Some(Cell::Number(_, text)), _) => text,
                    (Some(Cell::Text(text)), _) => spreadsheet_safe(&text),
                    (None, _) => String::new(),
                }
            }))?;
        }
        table.flush()
    }
}
