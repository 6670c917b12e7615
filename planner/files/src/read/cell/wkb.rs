//! Geometry as well-known binary, in ISO's form or PostGIS's.
//!
//! The `wkb` crate keeps three bits of a type's code, and so takes a MultiSurface for a MultiPoint.

use catchment_geo::Position;

use super::wkt::STRAIGHTEN;
use crate::read::error::{InputError, Result};
use crate::read::limits;
use crate::read::shape::Shape;

/// PostGIS's flags in a type's code.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

pub(crate) fn parse(bytes: &[u8]) -> Result<Shape> {
    // A vertex takes at most 32 bytes.
    limits::VERTICES.check(bytes.len() / 32)?;
    let mut shape = Shape::default();
    Reader { bytes, is_little_endian: true, dimensions: 2 }.add(&mut shape, 0)?;
    Ok(shape)
}

fn damaged(cause: &str) -> InputError {
    InputError::new(format!("has geometry that cannot be read ({cause}); export it again"))
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    dimensions: u32,
}

impl Reader<'_> {
    /// The next bytes, with the least significant first.
    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut next), rest) =
            self.bytes.split_first_chunk().ok_or_else(|| damaged("it ends too soon"))?;
        self.bytes = rest;
        if !self.is_little_endian {
            next.reverse();
        }
        Ok(next)
    }

    fn integer(&mut self) -> Result<u32> {
        self.next().map(u32::from_le_bytes)
    }

    fn position(&mut self) -> Result<Position> {
        let at = [self.next()?, self.next()?].map(f64::from_le_bytes);
        (2..self.dimensions).try_for_each(|_| self.next::<8>().map(drop))?;
        Ok(at)
    }

    fn path(&mut self) -> Result<Vec<Position>> {
        (0..self.integer()?).map(|_| self.position()).collect()
    }

    /// Reads the start of a geometry, and returns its type without the dimensions.
    fn header(&mut self) -> Result<u32> {
        self.is_little_endian = match self.next()? {
            [order @ (0 | 1)] => order == 1,
            _ => return Err(damaged("it is not WKB")),
        };
        let code = self.integer()?;
        if code & HAS_SRID != 0 {
            self.integer()?;
        }
        let iso = code & !(HAS_Z | HAS_M | HAS_SRID);
        let flagged = (code & (HAS_Z | HAS_M)).count_ones();
        self.dimensions = 2 + flagged.max((iso / 1000).count_ones());
        Ok(if iso < 4000 { iso % 1000 } else { iso })
    }

    /// The lines of the parts that follow.
    fn lines(&mut self, depth: i64) -> Result<Vec<Vec<Position>>> {
        let mut parts = Shape::default();
        (0..self.integer()?).try_for_each(|_| self.add(&mut parts, depth + 1))?;
        Ok(parts.lines)
    }

    fn add(&mut self, shape: &mut Shape, depth: i64) -> Result<()> {
        if depth > limits::NESTING {
            return Err(damaged("it nests too deeply"));
        }
        match self.header()? {
            // An empty point has NaN for its coordinates.
            1 => shape.points.extend(Some(self.position()?).filter(|at| !at[0].is_nan())),
            2 => shape.lines.push(self.path()?),
            // Polygon and Triangle.
            3 | 17 => {
                let rings = (0..self.integer()?).map(|_| self.path());
                shape.polygons.push(rings.collect::<Result<_>>()?);
            }
            // The collections, with MultiCurve, MultiSurface, PolyhedralSurface and TIN.
            4..=7 | 11 | 12 | 15 | 16 => {
                (0..self.integer()?).try_for_each(|_| self.add(shape, depth + 1))?
            }
            8 => {
                let message =
                    format!("has arcs (CircularString), which are not read; {STRAIGHTEN}");
                return Err(InputError::new(message));
            }
            // CompoundCurve, whose parts share their ends.
            9 => {
                let mut line = self.lines(depth)?.concat();
                line.dedup();
                shape.lines.push(line);
            }
            // CurvePolygon.
            10 => shape.polygons.push(self.lines(depth)?),
            code => return Err(damaged(&format!("its type is {code}"))),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A big-endian geometry of `count` parts or vertices.
    fn geometry(code: u32, count: u32, body: &[u8]) -> Vec<u8> {
        [&[0][..], &code.to_be_bytes(), &count.to_be_bytes(), body].concat()
    }

    #[test]
    fn curved_types_are_read_unless_they_have_arcs() {
        let heights = [0.0, 0.0, 9.0, 4.0, 0.0, 9.0, 0.0, 3.0, 9.0].map(f64::to_be_bytes).concat();
        let surface = |edge| {
            let ring = geometry(1009, 1, &geometry(edge, 3, &heights));
            parse(&geometry(1012, 1, &geometry(1010, 1, &ring)))
        };
        for line in [1002, 2 | HAS_Z] {
            assert_eq!(surface(line).unwrap().polygons, [[[[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]]]);
        }
        assert!(surface(1008).unwrap_err().to_string().contains("CircularString"));
        assert!(parse(&geometry(2, u32::MAX, &heights)).is_err());
        assert!(parse(&geometry(7, 1, &[]).repeat(9999)).is_err());
    }
}
