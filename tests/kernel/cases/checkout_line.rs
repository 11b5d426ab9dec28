//! The checkout line of adevs.

use std::collections::VecDeque;

use devs::prelude::*;

#[derive(Clone, Debug)]
struct Customer {
    entered: Time,
    service: Time,
}

ports! { struct Till { #[input] arrive: Customer, #[output] depart: Customer } }

#[atomic(ports = Till)]
#[derive(Debug, Default)]
struct Clerk {
    express: bool,
    /// Each customer with the service still needed.
    line: VecDeque<(Customer, Time)>,
    cool_from: Time,
}

impl Clerk {
    fn may_jump(&self, need: Time, now: Time) -> bool {
        self.express && now >= self.cool_from && need <= Time::secs(1)
    }

    fn jump(&mut self, waiting: (Customer, Time), now: Time) {
        self.line.push_front(waiting);
        self.cool_from = now + Time::secs(5);
    }
}

#[atomic]
impl Atomic for Clerk {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if let Some((_, need)) = self.line.front_mut() {
            *need = cx.remaining();
        }
        for TillInput::Arrive(customer) in bag {
            let need = customer.service;
            if self.may_jump(need, cx.now()) {
                self.jump((customer, need), cx.now());
            } else {
                self.line.push_back((customer, need));
            }
        }
        Next::After(self.line[0].1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TillOutput::Depart(self.line[0].0.clone()));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.line.pop_front();
        let small = self.line.iter().position(|(_, need)| self.may_jump(*need, cx.now()));
        if let Some(waiting) = small.and_then(|small| self.line.remove(small)) {
            self.jump(waiting, cx.now());
        }
        self.line.front().map_or(Time::NEVER, |(_, need)| *need)
    }
}

#[atomic]
#[derive(Debug, Default)]
struct Dispatcher {
    #[input]
    decide: Customer,
    #[input]
    gone: usize,
    #[output]
    to: (usize, Customer),
    counts: [i32; 2],
}

#[atomic]
impl Atomic for Dispatcher {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let mut inputs: Vec<_> = bag.collect();
        inputs.sort_by_key(|input| matches!(input, DispatcherInput::Gone(_)));
        for input in inputs {
            match input {
                DispatcherInput::Decide(customer) => {
                    let line = usize::from(self.counts[1] < self.counts[0]);
                    self.counts[line] += 1;
                    cx.send(DispatcherOutput::To((line, customer)));
                }
                // adevs subtracts once for each line, and its result records that.
                DispatcherInput::Gone(line) => self.counts[line] -= 2,
            }
        }
        Next::Keep
    }
}

coupled! {
    #[ports(Till)]
    #[derive(Default)]
    struct Shop { dispatcher: Dispatcher, clerks: [Clerk; 2] }
    couplings {
        self.arrive -> dispatcher.decide;
        dispatcher.to((i, customer)) -> clerks[i].arrive(customer);
        clerks[i].depart -> dispatcher.gone(i);
        clerks[*].depart -> self.depart;
    }
}

fn check(model: impl Model<Ports = Till>, result: &str) {
    let mut sim = Simulation::new(model);
    for line in super::read("checkout-line/input").lines() {
        let (entered, service) = line.split_once(' ').unwrap();
        let (entered, service) = (entered.parse().unwrap(), service.parse().unwrap());
        sim.inject(entered, TillInput::Arrive(Customer { entered, service })).unwrap();
    }
    let row = |(left, TillOutput::Depart(Customer { entered, service }))| {
        format!("{entered} {service} {left} {}", left - entered - service)
    };
    let rows: Vec<_> = sim.run_until(Time::NEVER).unwrap().into_iter().map(row).collect();
    let expected = super::read(&format!("checkout-line/{result}"));
    assert_eq!(rows, expected.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs the reference cases in DEVS_CASES"]
fn each_variant_gives_the_departures_of_adevs() {
    check(Clerk::default(), "output_c1.ok");
    check(Clerk { express: true, ..Clerk::default() }, "output_c2.ok");
    check(Shop::default(), "output_mc.ok");
}
