//! An image as a table of its brightness, from 0 to 1.

use super::Samples;

pub(crate) fn is_image(file: &str) -> bool {
    [".png", ".jpg", ".jpeg"].iter().any(|ending| file.to_lowercase().ends_with(ending))
}

/// The luma of ITU-R BT.601 for each RGBA pixel, on white paper. The rows of `pixels` run down, and those returned run up.
pub(crate) fn brightness<T: Copy + Into<f64>>(pixels: &[T], width: usize, white: T) -> Vec<f64> {
    let of_pixel = |pixel: &[T; 4]| {
        let [red, green, blue, opacity] = pixel.map(|part| part.into() / white.into());
        // Written about green, so that a grey keeps its value exactly.
        opacity * (green + 0.299 * (red - green) + 0.114 * (blue - green)) + (1.0 - opacity)
    };
    pixels.as_chunks().0.chunks(width.max(1)).rev().flatten().map(of_pixel).collect()
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn read(bytes: &[u8]) -> Result<Samples, String> {
    use image::{DynamicImage, ImageDecoder, ImageReader};

    let unreadable = |cause: image::ImageError| format!("the image is truncated or damaged: {cause}");
    let format = image::guess_format(bytes).map_err(|_| "it is not a PNG or JPEG image")?;
    let mut decoder =
        ImageReader::with_format(std::io::Cursor::new(bytes), format).into_decoder().map_err(unreadable)?;
    let ((width, height), orientation) = (decoder.dimensions(), decoder.orientation().map_err(unreadable)?);
    Samples::count(&[height as usize, width as usize])?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    image.apply_orientation(orientation);
    let shape = [image.height(), image.width()].map(|size| size as usize);
    Samples::new(&shape, brightness(&image.into_rgba16(), shape[1], u16::MAX), None)
}

/// The page decodes an image with the browser's own decoder, and passes on an array.
#[cfg(target_arch = "wasm32")]
pub(super) fn read(_: &[u8]) -> Result<Samples, String> {
    Err("give an image as its `values`, from a canvas".into())
}
