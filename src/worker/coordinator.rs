//! A coordinator and its pool, seen from the page.

use std::pin::pin;

use futures::future;
use futures::stream::{FuturesUnordered, StreamExt};
use js_sys::Array;
use serde::de::DeserializeOwned;
use web_sys::MessageChannel;

use super::messages::{Request, RunEvent, SOLVER};
use super::{Channel, Crash};

/// Each worker holds a copy of the case's models, so more would cost memory for little gain.
const MOST_WORKERS: usize = 4;

/// The workers of one run at a time. Dropping it terminates them all.
pub struct Coordinator {
    channel: Channel,
    pool: Vec<Channel>,
}

impl Coordinator {
    pub async fn start() -> Result<Self, Crash> {
        let mut coordinator = Self { channel: Channel::open(SOLVER).await?, pool: Vec::new() };
        coordinator.fill_pool().await?;
        Ok(coordinator)
    }

    /// Sends `request`, with a new port to each worker of the pool, so that no answer of an earlier run can reach it.
    pub fn request(&self, request: &Request) -> Result<(), Crash> {
        let ports = Array::new();
        for worker in &self.pool {
            let link = MessageChannel::new()?;
            worker.send_with_ports(&Request::JoinPool, &Array::of1(&link.port1()))?;
            ports.push(&link.port2());
        }
        self.channel.send_with_ports(request, &ports)
    }

    /// The run's latest news, or the crash of any of its workers.
    pub async fn receive<P: DeserializeOwned, R: DeserializeOwned>(&mut self) -> Result<RunEvent<P, R>, Crash> {
        // The pool's workers tell the page of nothing but their crashes.
        let mut crashes: FuturesUnordered<_> = self.pool.iter_mut().map(Channel::next).collect();
        let crash = async {
            match crashes.next().await {
                Some(Err(crash)) => Err(crash),
                _ => future::pending().await,
            }
        };
        future::select(pin!(self.channel.receive_latest()), pin!(crash)).await.factor_first().0
    }

    /// Puts fresh workers in place of those at `places` in the pool.
    pub async fn replace(&mut self, places: &[usize]) -> Result<(), Crash> {
        let workers = std::mem::take(&mut self.pool).into_iter().enumerate();
        self.pool = workers.filter(|(place, _)| !places.contains(place)).map(|(_, worker)| worker).collect();
        self.fill_pool().await
    }

    /// One worker for each core, and none if there is only one.
    async fn fill_pool(&mut self) -> Result<(), Crash> {
        let cores = web_sys::window().map_or(1, |window| window.navigator().hardware_concurrency() as usize);
        while cores > 1 && self.pool.len() < cores.min(MOST_WORKERS) {
            self.pool.push(Channel::open(SOLVER).await?);
        }
        Ok(())
    }
}
