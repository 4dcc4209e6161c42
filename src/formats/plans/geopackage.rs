//! GeoPackage: a layer of polygons in an SQLite file.

use super::{Feature, Plans};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::geometry::epsg::epsg_url;
use crate::geometry::wkt::Definition;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};
use serde_json::Value;
use std::path::Path;

/// Only real tables count: a view could compute without end.
const LAYERS: &str =
    "SELECT c.table_name, c.column_name, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_geometry_columns c LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id)
    JOIN sqlite_master m ON m.name = c.table_name COLLATE NOCASE AND m.type = 'table'
    WHERE upper(c.geometry_type_name) NOT LIKE '%POINT' AND upper(c.geometry_type_name) NOT LIKE '%LINESTRING'
    ORDER BY c.rowid";

struct Layer {
    table: String,
    column: String,
    system: Definition,
}

pub(super) fn read(
    mut bytes: Vec<u8>,
    path: &Path,
    wanted: Option<&str>,
    progress: &Progress,
) -> Result<Plans> {
    let fail =
        |cause: rusqlite::Error| Error::file(path.display(), format!("it is no sound GeoPackage: {cause}"));
    let mut plans = Plans { path: path.to_owned(), ..Plans::default() };
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    if std::fs::metadata(log).is_ok_and(|log| log.len() > 0) {
        plans
            .warnings
            .general("the GeoPackage is open in another program, whose latest changes are not read", "");
    }
    // A database in memory cannot have a write-ahead log, which these two bytes would ask for.
    bytes.iter_mut().skip(18).take(2).for_each(|version| *version = 1);
    let mut database = Connection::open_in_memory().map_err(fail)?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true).map_err(fail)?;
    database.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false).map_err(fail)?;

    let mut layers = layers(&database).map_err(fail)?;
    plans.layers = layers.iter().map(|layer| layer.table.clone()).collect();
    let layer = layers.swap_remove(plans.choose_layer(wanted)?);
    let mut statement =
        database.prepare(&format!("SELECT * FROM \"{}\"", layer.table.replace('"', "\"\""))).map_err(fail)?;
    let names = column_names(&database, &layer.table).map_err(fail)?;
    let mut rows = statement.query([]).map_err(fail)?;
    while let Some(row) = rows.next().map_err(fail)? {
        progress.advance(0)?;
        let mut feature = Feature::default();
        for (position, name) in names.iter().enumerate() {
            let value = match row.get_ref(position).map_err(fail)? {
                ValueRef::Blob(blob) if name.eq_ignore_ascii_case(&layer.column) => {
                    if read_geometry(blob, &mut feature).is_none() {
                        feature.polygons.clear();
                    }
                    continue;
                }
                ValueRef::Blob(_) => continue,
                ValueRef::Null => Value::Null,
                ValueRef::Integer(number) => number.into(),
                ValueRef::Real(number) => number.into(),
                ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
            };
            feature.attributes.insert(name.clone(), value);
        }
        feature.level = feature.level.map(|z| z * layer.system.height_factor.unwrap_or(1.0));
        plans.features.push(feature);
    }
    Ok(Plans { reference_system: layer.system.reference_system, unit: layer.system.unit, ..plans })
}

/// Not by `Statement::column_names`, which panics on a name that is not UTF-8.
fn column_names(database: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    let name = |row: &rusqlite::Row| {
        row.get::<_, Vec<u8>>(0).map(|name| String::from_utf8_lossy(&name).into_owned())
    };
    let query = "SELECT CAST(name AS BLOB) FROM pragma_table_xinfo(?1) WHERE hidden <> 1";
    database.prepare(query)?.query_map([table], name)?.collect()
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    let layer = |row: &rusqlite::Row| {
        let is_epsg = row.get::<_, String>(2).is_ok_and(|name| name.eq_ignore_ascii_case("EPSG"));
        let defined = Definition::of(&row.get::<_, String>(4).unwrap_or_default());
        let code = row.get::<_, u32>(3).ok().filter(|_| is_epsg).map(epsg_url);
        let system = Definition { reference_system: code.or(defined.reference_system), ..defined };
        Ok(Layer { table: row.get(0)?, column: row.get(1)?, system })
    };
    database.prepare(LAYERS)?.query_map([], layer)?.collect()
}

/// A header with an optional envelope, then well-known binary. `None` if it is damaged.
fn read_geometry(blob: &[u8], feature: &mut Feature) -> Option<()> {
    let flags = *blob.strip_prefix(b"GP")?.get(1)?;
    let envelope = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    super::wkb::read(blob.get(8 + envelope..)?, feature)
}
