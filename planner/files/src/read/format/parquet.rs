//! Parquet, with GeoParquet's column of geometry if it has one.

use catchment_geo::Position;
use parquet::basic::{LogicalType, TimeUnit, Type as Physical};
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use serde_json::Value;

use super::collection::Collection;
use super::data::Tabular;
use super::records::Records;
use crate::read::cell::wkb;
use crate::read::crs::declared::Declared;
use crate::read::crs::projjson;
use crate::read::error::{InputError, Result};
use crate::read::limits;
use crate::read::shape::Shape;

struct Geometry {
    column: String,
    /// `WKB`, or the GeoArrow type of its lists of points.
    encoding: String,
    declared: Option<Declared>,
}

pub(crate) fn read(bytes: Vec<u8>) -> Result<Tabular> {
    let mut all = Collection::new("row", bytes.len());
    let file = SerializedFileReader::new(bytes::Bytes::from(bytes)).map_err(damaged)?;
    let (metadata, groups) = (file.metadata().file_metadata(), file.metadata().row_groups());
    let sum = |sizes: &mut dyn Iterator<Item = i64>| {
        sizes.fold(0_i64, |sum, size| sum.saturating_add(size.max(0)))
    };
    let (count, width) = (
        sum(&mut groups.iter().map(|group| group.num_rows())),
        metadata.schema_descr().num_columns(),
    );
    limits::ROWS.check(count)?;
    limits::COLUMNS.check(width)?;
    let chunks = || groups.iter().flat_map(|group| group.columns());
    limits::CELLS.check(sum(&mut chunks().map(|chunk| chunk.num_values())))?;
    limits::FILE_BYTES.check(sum(&mut chunks().map(|chunk| chunk.uncompressed_size())))?;

    let (geometry, nanoseconds) = (geometry(metadata), in_nanoseconds(metadata));
    for (row, number) in file.get_row_iter(None).map_err(damaged)?.zip(1_u64..) {
        let mut shape = Shape::default();
        for (title, field) in row.map_err(damaged)?.get_column_iter() {
            match geometry.as_ref().filter(|geometry| geometry.column == *title) {
                Some(geometry) => {
                    shape =
                        geometry.shape(field).map_err(|error| error.at(format!("row {number}")))?
                }
                None => set(&mut all.records, title, field, &nanoseconds)?,
            }
        }
        match &geometry {
            Some(geometry) => all.push_counting(shape, |count| {
                file.get_row_iter(None).map_err(damaged)?.try_for_each(|row| {
                    let row = row.map_err(damaged)?;
                    let field = row.get_column_iter().find(|cell| *cell.0 == geometry.column);
                    count(field.and_then(|cell| geometry.shape(cell.1).ok()).unwrap_or_default())
                })
            })?,
            None => all.records.end_row()?,
        }
    }
    all.into_tabular(geometry.and_then(|geometry| geometry.declared))
}

fn damaged(error: ParquetError) -> InputError {
    InputError::new(format!(
        "is Parquet that cannot be read ({error}); write it again, with Snappy, Zstandard, gzip or LZ4"
    ))
}

/// A column's title, and what its values are once they are in microseconds.
type Clock = (String, fn(i64) -> Field);

/// The columns of times in nanoseconds, which the crate gives as integers.
fn in_nanoseconds(metadata: &FileMetaData) -> Vec<Clock> {
    let columns = metadata.schema_descr().columns().iter();
    let clocks = columns.filter_map(|column| {
        let field: fn(i64) -> Field = match column.logical_type_ref()? {
            LogicalType::Timestamp(time) if time.unit == TimeUnit::NANOS => Field::TimestampMicros,
            LogicalType::Time(time) if time.unit == TimeUnit::NANOS => Field::TimeMicros,
            _ => return None,
        };
        Some((column.path().string(), field))
    });
    clocks.collect()
}

/// The fields of a group become columns such as `location.lat`.
fn set(records: &mut Records, title: &str, field: &Field, nanoseconds: &[Clock]) -> Result<()> {
    match field {
        Field::Long(count) if let Some((_, time)) = nanoseconds.iter().find(|it| it.0 == title) => {
            records.set_text(title, &time(count.div_euclid(1000)).to_string())
        }
        Field::Null => records.set_text(title, ""),
        Field::Str(text) => records.set_text(title, text),
        Field::Bytes(bytes) => records.set_text(title, bytes.as_utf8().unwrap_or_default()),
        // NaN is how pandas leaves a number out.
        Field::Double(number) if number.is_nan() => records.set_text(title, ""),
        Field::Float(number) if number.is_nan() => records.set_text(title, ""),
        Field::Double(number) => records.set_number(title, number),
        Field::Float(number) => records.set_number(title, number),
        Field::Decimal(_) | Field::Float16(_) => {
            records.set_number(title, field.to_string().trim_end_matches('.'))
        }
        Field::Group(group) => group.get_column_iter().try_for_each(|(name, field)| {
            set(records, &format!("{title}.{name}"), field, nanoseconds)
        }),
        other => records.set_text(title, &other.to_string()),
    }
}

/// The column that GeoParquet's metadata names, or else one that Parquet's own type or its name marks.
fn geometry(metadata: &FileMetaData) -> Option<Geometry> {
    let value = |key: &str| {
        metadata.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
    };
    let parse = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| Value::from(text));
    let system =
        |crs: &Value| crs.as_str().map_or_else(|| projjson::declared(crs), Declared::from_name);
    let described = value("geo").map(parse).unwrap_or_default();
    if let Some(column) = described["primary_column"].as_str() {
        let about = &described["columns"][column];
        let declared = about.get("crs").map_or(Some(Declared::Degrees), system);
        let encoding = about["encoding"].as_str().unwrap_or("WKB").to_owned();
        return Some(Geometry { column: column.to_owned(), encoding, declared });
    }
    metadata.schema_descr().columns().iter().find_map(|column| {
        let stated = |crs: &Option<String>| {
            let text = crs
                .as_deref()
                .map(|crs| crs.strip_prefix("projjson:").and_then(value).unwrap_or(crs));
            text.map_or(Some(Declared::Degrees), |text| system(&parse(text)))
        };
        let named = ["geometry", "geom", "wkb_geometry"].contains(&column.name());
        let declared = match column.logical_type_ref() {
            Some(LogicalType::Geometry(geometry)) => stated(&geometry.crs),
            Some(LogicalType::Geography(geography)) => stated(&geography.crs),
            None if named && column.physical_type() == Physical::BYTE_ARRAY => None,
            _ => return None,
        };
        Some(Geometry { column: column.name().to_owned(), encoding: "WKB".into(), declared })
    })
}

impl Geometry {
    fn shape(&self, field: &Field) -> Result<Shape> {
        let mut shape = Shape::default();
        let read = match (field, self.encoding.as_str()) {
            (Field::Null, _) => Some(()),
            (Field::Bytes(bytes), _) => return wkb::parse(bytes.data()),
            (_, "point") => {
                point(field).map(|at| shape.points.extend(Some(at).filter(|at| !at[0].is_nan())))
            }
            (_, "multipoint") => path(field).map(|points| shape.points = points),
            (_, "linestring") => path(field).map(|line| shape.lines.push(line)),
            (_, "multilinestring") => each(field, path).map(|lines| shape.lines = lines),
            (_, "polygon") => each(field, path).map(|rings| shape.polygons.push(rings)),
            (_, "multipolygon") => {
                each(field, |rings| each(rings, path)).map(|all| shape.polygons = all)
            }
            _ => None,
        };
        read.map(|()| shape)
            .ok_or_else(|| InputError::new("has geometry in an unknown encoding; write it as WKB"))
    }
}

fn point(field: &Field) -> Option<Position> {
    let Field::Group(group) = field else { return None };
    let mut values = group.get_column_iter().map(|column| column.1);
    if let (Field::Double(x), Field::Double(y)) = (values.next()?, values.next()?) {
        Some([*x, *y])
    } else {
        None
    }
}

fn path(field: &Field) -> Option<Vec<Position>> {
    each(field, point)
}

fn each<T>(field: &Field, convert: impl Fn(&Field) -> Option<T>) -> Option<Vec<T>> {
    let Field::ListInternal(list) = field else { return None };
    list.elements().iter().map(convert).collect()
}
