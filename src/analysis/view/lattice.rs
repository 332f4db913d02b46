//! Every 2D cell's polynomials at evenly spaced points, for files: CSV on triangles, and VTK's `.vtu`.

use std::io;
use std::io::Write;

use eldg_mesh::element::modes;

use crate::run::View;

/// Visits each of `places` in every cell, with its position and each field's value there.
fn for_each_point(
    fields: &[View],
    places: &[[f64; 2]],
    mut visit: impl FnMut([f64; 2], &[f64]) -> io::Result<()>,
) -> io::Result<()> {
    let (mesh, degrees) = (fields[0].mesh, &fields[0].field.modes);
    let at = |&place: &[f64; 2]| {
        degrees.iter().map(|&mode| mesh.element().mode_at(mode, place)).collect::<Vec<_>>()
    };
    let (basis, mut values): (Vec<_>, _) = (places.iter().map(at).collect(), Vec::new());
    for cell in 0..mesh.layout().cells {
        let coefficients: Vec<_> = fields.iter().map(|view| view.field.cell(cell)).collect();
        for (&place, modes) in places.iter().zip(&basis) {
            values.clear();
            values.extend(
                coefficients.iter().map(|u| u.iter().zip(modes).map(|(u, mode)| u * mode).sum::<f64>()),
            );
            visit(mesh.point_in(mesh.layout().place_of(cell), place), &values)?;
        }
    }
    Ok(())
}

/// x, y and each field's value, at just enough points inside each triangle to determine its polynomials.
pub(crate) fn points_in_triangles(fields: &[View]) -> Vec<f64> {
    let (degree, mut rows) = (fields[0].field.degree, Vec::new());
    let place = |node: [usize; 2]| node.map(|index| (index as f64 + 1.0 / 3.0) / (degree + 1) as f64);
    let places: Vec<_> = modes(2, degree).into_iter().map(place).collect();
    _ = for_each_point(fields, &places, |point, values| {
        rows.extend(point.iter().chain(values));
        Ok(())
    });
    rows
}

/// Each cell is cut into as many parts along an edge as its degree. Cells share no points, so that jumps show.
pub(crate) fn write_vtu(fields: &[View], file: &mut dyn Write) -> io::Result<()> {
    const VTK_TRIANGLE: u8 = 5;
    const VTK_QUAD: u8 = 9;
    let mesh = fields[0].mesh;
    let (places, parts) = mesh.element().subdivided(fields[0].field.degree.max(1));
    let corners = parts[0].len();
    let (points, count) = (mesh.layout().cells * places.len(), mesh.layout().cells * parts.len());

    let open = |kind: &str, more: &str| format!(r#"<DataArray type="{kind}" {more} format="ascii">"#);
    writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        file,
        r#"<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"><UnstructuredGrid>"#
    )?;
    let time = open("Float64", r#"Name="TimeValue" NumberOfTuples="1""#);
    writeln!(file, "<FieldData>{time}{:?}</DataArray></FieldData>", fields[0].progress.clock.elapsed)?;
    writeln!(file, r#"<Piece NumberOfPoints="{points}" NumberOfCells="{count}">"#)?;
    writeln!(file, "<Points>{}", open("Float64", r#"NumberOfComponents="3""#))?;
    for_each_point(&fields[..1], &places, |[x, y], _| writeln!(file, "{x:?} {y:?} 0"))?;
    writeln!(file, "</DataArray></Points>\n<Cells>{}", open("Int64", r#"Name="connectivity""#))?;
    for first in (0..points).step_by(places.len()) {
        parts.iter().flatten().try_for_each(|node| write!(file, "{} ", first + node))?;
        writeln!(file)?;
    }
    writeln!(file, "</DataArray>{}", open("Int64", r#"Name="offsets""#))?;
    (1..=count).try_for_each(|n| writeln!(file, "{}", n * corners))?;
    writeln!(file, "</DataArray>{}", open("UInt8", r#"Name="types""#))?;
    (0..count).try_for_each(|_| writeln!(file, "{}", if corners == 3 { VTK_TRIANGLE } else { VTK_QUAD }))?;
    // A field's name is letters, digits and underscores, so it needs no escaping.
    writeln!(file, "</DataArray></Cells>\n<PointData Scalars=\"{}\">", fields[0].name)?;
    for view in fields {
        writeln!(file, "{}", open("Float64", &format!(r#"Name="{}""#, view.name)))?;
        for_each_point(std::slice::from_ref(view), &places, |_, values| writeln!(file, "{:?}", values[0]))?;
        writeln!(file, "</DataArray>")?;
    }
    writeln!(file, "</PointData></Piece></UnstructuredGrid></VTKFile>")
}
