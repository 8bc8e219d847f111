//! Vertices as columns of floats: what model files and built-in shapes give.

use glam::Vec3;
use weft3d::{Format, Topology};

use super::{Packed, Semantic};
use crate::limits::Budget;
use crate::memory::{OutOfMemory, room_for};

/// One attribute of every vertex.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub semantic: Semantic,
    /// 1 to 4 floats a vertex.
    pub width: usize,
    pub values: Vec<f32>,
}

impl Column {
    pub fn new(semantic: &str, width: usize, values: Vec<f32>) -> Self {
        Self { semantic: Semantic::parse(semantic), width, values }
    }

    pub fn float_format(width: usize) -> Option<Format> {
        [Format::R32Float, Format::Rg32Float, Format::Rgb32Float, Format::Rgba32Float]
            .get(width.checked_sub(1)?)
            .copied()
    }

    pub fn packed(&self) -> Packed<'_> {
        let format = Self::float_format(self.width).unwrap_or(Format::R32Float);
        Packed { semantic: self.semantic.clone(), format, bytes: bytemuck::cast_slice::<_, u8>(&self.values).into() }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks_exact(self.width)
    }
}

/// Its columns are equally long, `POSITION` and `NORMAL` have three floats, and its indices are within them.
#[derive(Debug, Clone)]
pub(crate) struct Geometry {
    pub topology: Topology,
    pub columns: Vec<Column>,
    pub indices: Option<Vec<u32>>,
}

impl Geometry {
    pub fn vertex_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.rows().len())
    }

    pub fn column(&self, semantic: &str) -> Option<&Column> {
        let semantic = Semantic::parse(semantic);
        self.columns.iter().find(|column| column.semantic == semantic)
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.column("POSITION").into_iter().flat_map(Column::rows).map(Vec3::from_slice)
    }

    pub fn take_indices(&mut self) -> Result<Vec<u32>, OutOfMemory> {
        let count = self.vertex_count();
        self.indices.take().map_or_else(|| collect(count, 0..count as u32), Ok)
    }

    /// Turns strips and fans into lists, and leaves the other topologies alone.
    pub fn unroll(&mut self) -> Result<(), OutOfMemory> {
        let order = self.take_indices()?;
        let (topology, indices) = match self.topology {
            Topology::LineStrip => (Topology::LineList, collect(2 * order.len(), order.windows(2).flatten().copied())?),
            Topology::TriangleStrip => {
                let triangles = order.windows(3).enumerate().flat_map(|(i, v)| [v[0], v[1 + i % 2], v[2 - i % 2]]);
                (Topology::TriangleList, collect(3 * order.len(), triangles)?)
            }
            Topology::TriangleFan => {
                let triangles = order.windows(2).skip(1).flat_map(|v| [v[0], v[1], order[0]]);
                (Topology::TriangleList, collect(3 * order.len(), triangles)?)
            }
            other => (other, order),
        };
        (self.topology, self.indices) = (topology, Some(indices));
        Ok(())
    }

    /// All the parts as one, with the attributes that any has; a part that lacks one has zeros there.
    pub fn merge(mut parts: Vec<Self>, budget: &mut Budget) -> Result<Self, String> {
        if parts.len() == 1 {
            return Ok(parts.swap_remove(0));
        }
        parts.iter_mut().try_for_each(Self::unroll)?;
        let topology = parts.first().ok_or("has nothing to draw")?.topology;
        if parts.iter().any(|part| part.topology != topology) {
            return Err("mixes points, lines and triangles; pick one `primitive`".into());
        }
        let total: usize = parts.iter().map(Self::vertex_count).sum();
        let mut indices = room_for(parts.iter().flat_map(|part| &part.indices).map(Vec::len).sum())?;
        let (mut columns, mut first) = (Vec::<Column>::new(), 0);
        for mut part in parts {
            indices.extend(part.take_indices()?.into_iter().map(|index| index + first as u32));
            for column in &part.columns {
                let known = columns.iter().position(|known| known.semantic == column.semantic);
                if known.is_none() {
                    let values = budget.zeros(total as u64 * column.width as u64)?;
                    columns.push(Column { semantic: column.semantic.clone(), width: column.width, values });
                }
                let at = known.unwrap_or(columns.len() - 1);
                let Column { semantic, width, values } = &mut columns[at];
                if *width != column.width {
                    return Err(format!("has primitives whose {semantic} differ in width; pick one `primitive`"));
                }
                values[first * *width..][..column.values.len()].copy_from_slice(&column.values);
            }
            first += part.vertex_count();
        }
        Ok(Self { topology, columns, indices: Some(indices) })
    }

    /// Gives triangles that have no normals those of their faces, which wind counter-clockwise.
    pub fn ensure_normals(&mut self, budget: &mut Budget) -> Result<(), String> {
        let triangles =
            matches!(self.topology, Topology::TriangleList | Topology::TriangleStrip | Topology::TriangleFan);
        if !triangles || self.column("NORMAL").is_some() {
            return Ok(());
        }
        self.unroll()?;
        let mut corners = self.take_indices()?;
        corners.truncate(corners.len() / 3 * 3);
        for Column { width, values, .. } in &mut self.columns {
            let mut unshared = budget.reserve(corners.len() as u64 * *width as u64)?;
            unshared.extend(corners.iter().flat_map(|&corner| &values[corner as usize * *width..][..*width]));
            *values = unshared;
        }
        let mut normals = budget.reserve(3 * corners.len() as u64)?;
        for triangle in self.column("POSITION").iter().flat_map(|column| column.values.chunks_exact(9)) {
            let [a, b, c] = [0, 3, 6].map(|start| Vec3::from_slice(&triangle[start..]).as_dvec3());
            let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
            normals.extend([normal.to_array(); 3].as_flattened());
        }
        self.columns.push(Column::new("NORMAL", 3, normals));
        Ok(())
    }
}

fn collect(at_most: usize, indices: impl Iterator<Item = u32>) -> Result<Vec<u32>, OutOfMemory> {
    let mut list = room_for(at_most)?;
    list.extend(indices);
    Ok(list)
}
