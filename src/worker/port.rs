//! One end of the link between a coordinator and a worker of its pool.

use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, MessagePort};

/// Dropping it closes the link.
pub struct Port {
    port: MessagePort,
    _on_message: Closure<dyn FnMut(MessageEvent)>,
}

impl Port {
    /// Gives each message to `receive`, and posts its answer if it has one.
    pub fn open(port: MessagePort, mut receive: impl FnMut(String) -> Option<String> + 'static) -> Self {
        let sender = port.clone();
        let on_message = Closure::<dyn FnMut(_)>::new(move |event: MessageEvent| {
            if let Some(answer) = receive(event.data().as_string().unwrap_or_default()) {
                sender.post_message(&answer.into()).unwrap_throw();
            }
        });
        port.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        Self { port, _on_message: on_message }
    }

    pub fn post(&self, message: &str) {
        self.port.post_message(&message.into()).unwrap_throw();
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        self.port.set_onmessage(None);
        self.port.close();
    }
}
