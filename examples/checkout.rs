//! Customers queue at the tills of a shop.
//!
//! ```text
//! cargo run --release --example checkout -- run examples/data/customers.csv
//! cargo run --release --example checkout -- run examples/data/customers.csv --set clerks=2
//! cargo run --release --example checkout -- run examples/data/customers.csv --set express=true
//! ```

use std::collections::VecDeque;
use std::process::ExitCode;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// A row of the input file, after its `time`.
#[derive(Clone, Debug, Deserialize)]
struct Customer {
    service: Time,
}

/// A row of the output, after the `time` at which the customer left.
#[derive(Clone, Debug, Serialize)]
struct Receipt {
    entered: Time,
    service: Time,
    waited: Time,
}

#[derive(Debug)]
struct Order {
    entered: Time,
    service: Time,
    /// The service that is still to be given.
    left: Time,
}

/// The most service that counts as a small order.
const SMALL: Time = Time::secs(1);
/// How long an express clerk waits before favouring another.
const COOLDOWN: Time = Time::secs(5);

/// Serves a line in order. An express clerk lets a small order go first now and then, even if that
/// interrupts another.
#[atomic]
#[derive(Debug, Default)]
struct Clerk {
    #[input]
    arrive: Customer,
    #[output]
    depart: Receipt,
    line: VecDeque<Order>,
    express: bool,
    next_favour: Time,
}

impl Clerk {
    fn favours(&self, order: &Order, now: Time) -> bool {
        self.express && now >= self.next_favour && order.left <= SMALL
    }

    fn put_first(&mut self, order: Order, now: Time) {
        self.line.push_front(order);
        self.next_favour = now + COOLDOWN;
    }

    fn time_to_serve(&self) -> Time {
        self.line.front().map_or(Time::NEVER, |first| first.left)
    }
}

#[atomic]
impl Atomic for Clerk {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if let Some(first) = self.line.front_mut() {
            first.left = cx.remaining();
        }
        for ClerkInput::Arrive(Customer { service }) in bag {
            let order = Order { entered: cx.now(), service, left: service };
            if self.favours(&order, cx.now()) {
                self.put_first(order, cx.now());
            } else {
                self.line.push_back(order);
            }
        }
        Next::After(self.time_to_serve())
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        let Order { entered, service, .. } = self.line[0];
        let waited = cx.now() - entered - service;
        out.send(ClerkOutput::Depart(Receipt { entered, service, waited }));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.line.pop_front();
        if self.express
            && let Some(place) = self.line.iter().position(|order| self.favours(order, cx.now()))
            && let Some(order) = self.line.remove(place)
        {
            self.put_first(order, cx.now());
        }
        self.time_to_serve()
    }

    /// The customers in the line, with the one being served.
    #[observe]
    fn waiting(&self) -> usize {
        self.line.len()
    }
}

/// Sends each customer to the shortest line, and to the first of those that tie.
#[atomic]
#[derive(Debug)]
struct Greeter {
    #[input]
    enter: Customer,
    #[input]
    freed: usize,
    #[output]
    send: (usize, Customer),
    lengths: Vec<usize>,
    directed: Vec<(usize, Customer)>,
}

#[atomic]
impl Atomic for Greeter {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        // Someone who leaves just as another enters is still counted in the line.
        let mut freed = Vec::new();
        for input in bag {
            match input {
                GreeterInput::Freed(line) => freed.push(line),
                GreeterInput::Enter(customer) => {
                    let lines = 0..self.lengths.len();
                    let shortest = lines.min_by_key(|&line| self.lengths[line]).unwrap_or(0);
                    self.lengths[shortest] += 1;
                    self.directed.push((shortest, customer));
                }
            }
        }
        for line in freed {
            self.lengths[line] -= 1;
        }
        Next::After(if self.directed.is_empty() { Time::NEVER } else { Time::ZERO })
    }

    fn output(&self, out: &mut Outputs<Self>) {
        for directed in &self.directed {
            out.send(GreeterOutput::Send(directed.clone()));
        }
    }

    fn internal(&mut self) -> Time {
        self.directed.clear();
        Time::NEVER
    }
}

coupled! {
    struct Store {
        #[input] arrive: Customer,
        #[output] depart: Receipt,
        greeter: Greeter,
        clerks: Vec<Clerk>,
    }
    couplings {
        self.arrive -> greeter.enter;
        greeter.send((line, customer)) -> clerks[line].arrive(customer);
        clerks[i].depart -> greeter.freed(i);
        clerks[*].depart -> self.depart;
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    clerks: usize,
    express: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { clerks: 1, express: false }
    }
}

fn store(Parameters { clerks, express }: Parameters) -> Result<Store, &'static str> {
    if !(1..=1_000_000).contains(&clerks) {
        return Err("a store has from 1 to 1,000,000 clerks");
    }
    Ok(Store {
        greeter: Greeter { lengths: vec![0; clerks], directed: Vec::new() },
        clerks: (0..clerks).map(|_| Clerk { express, ..Clerk::default() }).collect(),
    })
}

fn main() -> ExitCode {
    devs::lab::program!(store).about("Customers queue at the tills of a shop").main()
}
