//! Text packed for an address: zlib, then base64 for URLs, then a closing letter.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::case::Faults;
use crate::formats::limits::{LINK_UNPACKED, megabytes};

/// Chat programs leave a final `-` or `_` out of a link, so a link ends with a letter.
const CLOSING: char = 'Z';
const COMPRESSION: u8 = 7;

/// `text` in letters, digits, `-` and `_`.
pub fn pack(text: &str) -> String {
    let mut packed = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), COMPRESSION));
    packed.push(CLOSING);
    packed
}

/// The text that was packed, within the limit on its size.
pub fn unpack(packed: &str) -> Result<String, Faults> {
    let letters = packed.strip_suffix(CLOSING).ok_or_else(cut_short)?;
    let bytes = URL_SAFE_NO_PAD.decode(letters).map_err(|error| match error {
        base64::DecodeError::InvalidByte(..) => damaged(),
        _ => cut_short(),
    })?;
    let text = decompress_to_vec_zlib_with_limit(&bytes, LINK_UNPACKED).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => {
            Faults::plain(format!("the link unpacks to more than the limit of {}", megabytes(LINK_UNPACKED)))
        }
        TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => cut_short(),
        _ => damaged(),
    })?;
    String::from_utf8(text).map_err(|_| damaged())
}

pub fn cut_short() -> Faults {
    Faults::plain("the link was cut short; copy the whole of it, or ask for it as a file")
}

pub fn damaged() -> Faults {
    Faults::plain("the link is damaged or was cut short; copy it afresh, or ask for it as a file")
}
