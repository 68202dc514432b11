//! One web worker, seen from the page.

use std::cell::RefCell;
use std::collections::HashMap;

use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use futures::{FutureExt, StreamExt};
use js_sys::{Array, Function, Promise, Reflect};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{ErrorEvent, Event, MessageEvent, Worker};

use super::download::{address, fetch};

/// Why a worker is of no more use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Crash(pub String);

impl From<JsValue> for Crash {
    fn from(error: JsValue) -> Self {
        let message = error.dyn_ref::<js_sys::Error>().map(|error| error.message().into());
        Self(message.or_else(|| error.as_string()).unwrap_or_else(|| "unknown error".into()))
    }
}

impl From<serde_json::Error> for Crash {
    fn from(error: serde_json::Error) -> Self {
        Self(format!("garbled message: {error}"))
    }
}

/// A worker and its messages. Dropping it terminates the worker.
pub struct Channel {
    worker: Worker,
    inbox: UnboundedReceiver<Result<JsValue, Crash>>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
    _on_error: Closure<dyn Fn(Event)>,
}

impl Channel {
    /// Starts the program `name` of `dist/`, which is downloaded on first use.
    pub async fn open(name: &'static str) -> Result<Self, Crash> {
        let module = compiled(name).await?;
        let worker = Worker::new(&address("boot.js"))?;
        let (messages, inbox) = unbounded();
        let errors = messages.clone();
        let on_message = Closure::<dyn Fn(_)>::new(move |event: MessageEvent| {
            let _ = messages.unbounded_send(Ok(event.data()));
        });
        let on_error = Closure::<dyn Fn(_)>::new(move |event: Event| {
            event.prevent_default();
            let message = event.dyn_ref().map_or_else(|| "the worker could not start".into(), ErrorEvent::message);
            let _ = errors.unbounded_send(Err(Crash(message)));
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        let channel = Self { worker, inbox, _on_message: on_message, _on_error: on_error };
        channel.post(&Array::of2(&name.into(), &module))?;
        Ok(channel)
    }

    /// Posts any value that can be cloned between threads.
    pub fn post(&self, message: &JsValue) -> Result<(), Crash> {
        Ok(self.worker.post_message(message)?)
    }

    /// The worker's next message.
    pub async fn next(&mut self) -> Result<JsValue, Crash> {
        self.inbox.next().await.unwrap_or_else(|| Err(Crash("the worker is gone".into())))
    }

    /// Posts `message` as JSON.
    pub fn send(&self, message: &impl Serialize) -> Result<(), Crash> {
        self.send_with_ports(message, &Array::new())
    }

    /// The same, handing over `ports`.
    pub(super) fn send_with_ports(&self, message: &impl Serialize, ports: &Array) -> Result<(), Crash> {
        Ok(self.worker.post_message_with_transfer(&serde_json::to_string(message)?.into(), ports)?)
    }

    /// The worker's next message, read as JSON.
    pub async fn receive<T: DeserializeOwned>(&mut self) -> Result<T, Crash> {
        read(&self.next().await?)
    }

    /// The same, for messages of which each supersedes the last: those that have piled up are skipped.
    pub(super) async fn receive_latest<T: DeserializeOwned>(&mut self) -> Result<T, Crash> {
        let mut latest = self.next().await?;
        while let Some(Some(later)) = self.inbox.next().now_or_never() {
            latest = later?;
        }
        read(&latest)
    }
}

fn read<T: DeserializeOwned>(message: &JsValue) -> Result<T, Crash> {
    Ok(serde_json::from_str(&message.as_string().unwrap_or_default())?)
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

thread_local! {
    static MODULES: RefCell<HashMap<&'static str, Promise>> = RefCell::default();
}

async fn compiled(name: &'static str) -> Result<JsValue, Crash> {
    let promise =
        MODULES.with_borrow_mut(|known| known.entry(name).or_insert_with(|| future_to_promise(compile(name))).clone());
    let module = JsFuture::from(promise).await;
    if module.is_err() {
        // The network may be back next time.
        MODULES.with_borrow_mut(|known| known.remove(name));
    }
    Ok(module?)
}

/// The module is sent as xz, which `start.js` knows how to unpack.
async fn compile(name: &str) -> Result<JsValue, JsValue> {
    let packed = fetch(&format!("{name}_bg.wasm.xz")).await?;
    let compile: Function = Reflect::get(&js_sys::global(), &"compileModule".into())?.unchecked_into();
    JsFuture::from(compile.call1(&JsValue::NULL, &packed)?.unchecked_into::<Promise>()).await
}
