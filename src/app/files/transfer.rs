//! Bytes and text across the page's edge: files, downloads and the clipboard.

use std::time::Duration;

use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, File, FileList, HtmlAnchorElement, Url};

use crate::app::state::{App, Tone};
use crate::formats::limits::FILE_BYTES;

/// A browser reads a download some time after the click.
const DOWNLOAD_STAYS: Duration = Duration::from_secs(60);

/// Saves `bytes` among the user's downloads.
pub fn download(name: &str, bytes: &[u8]) {
    if let Ok(address) = object_address(bytes, "application/octet-stream") {
        download_from(name, &address);
        set_timeout(move || drop(Url::revoke_object_url(&address)), DOWNLOAD_STAYS);
    }
}

pub(super) fn download_from(name: &str, address: &str) {
    if let Ok(anchor) = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>) {
        anchor.set_href(address);
        anchor.set_download(name);
        anchor.click();
    }
}

/// An address for `bytes`, valid until it is revoked.
pub(super) fn object_address(bytes: &[u8], media_type: &str) -> Result<String, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = Array::of1(&Uint8Array::from(bytes));
    Url::create_object_url_with_blob(&Blob::new_with_u8_array_sequence_and_options(&parts, &options)?)
}

/// The names and contents of `files`. A file over the limit is read just far enough for its reader
/// to refuse it, and one that cannot be read, such as a folder, comes empty.
pub fn read_files(files: Option<FileList>) -> impl Future<Output = Vec<(String, Vec<u8>)>> {
    // The list is emptied when its event ends.
    let files: Vec<File> = files.iter().flat_map(|list| (0..list.length()).filter_map(|at| list.get(at))).collect();
    async move {
        let mut contents = Vec::new();
        for file in files {
            contents.push((file.name(), bytes_of(&file).await.unwrap_or_default()));
        }
        contents
    }
}

async fn bytes_of(file: &File) -> Result<Vec<u8>, JsValue> {
    let start = file.slice_with_i32_and_i32(0, FILE_BYTES as i32 + 1)?;
    Ok(Uint8Array::new(&JsFuture::from(start.array_buffer()).await?).to_vec())
}

/// Puts `text` on the clipboard, and says how that went.
pub fn copy(app: App, text: String) {
    spawn_local(async move {
        if put_on_clipboard(&text).await {
            app.notices.say(Tone::Info, "Copied.");
        } else {
            app.notices.say(Tone::Warning, "The browser keeps this page from the clipboard. Copy the text by hand.");
        }
    });
}

/// Tells whether the browser allowed it. A page served without HTTPS has no clipboard at all.
pub(super) async fn put_on_clipboard(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// The page's own address, without a fragment.
pub fn page_address() -> String {
    location().href().unwrap_or_default().split('#').next().unwrap_or_default().into()
}
