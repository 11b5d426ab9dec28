//! A sender that repeats each frame until its bit comes back, and a receiver that drops repeats.

use devs::models::environment::Channel;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// The data count up to this and start again, which is enough to show a gap or a repeat.
const DATA: u8 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Frame {
    bit: bool,
    data: u8,
}

impl Frame {
    fn next(self) -> Self {
        Self { bit: !self.bit, data: (self.data + 1) % DATA }
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sender {
    #[input]
    acknowledged: bool,
    #[output]
    frame: Frame,
    current: Frame,
    timeout: Time,
}

#[atomic(forkable)]
impl Atomic for Sender {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn external(&mut self, mut bag: Bag<Self>) -> Next {
        if !bag.any(|SenderInput::Acknowledged(bit)| bit == self.current.bit) {
            return Next::Keep;
        }
        self.current = self.current.next();
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SenderOutput::Frame(self.current));
    }

    fn internal(&mut self) -> Time {
        self.timeout
    }
}

#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Receiver {
    #[input]
    frame: Frame,
    #[output]
    acknowledge: bool,
    #[output]
    deliver: u8,
    expected: Frame,
    has_erred: bool,
}

#[atomic(forkable)]
impl Atomic for Receiver {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for ReceiverInput::Frame(frame) in bag {
            if frame.bit == self.expected.bit {
                self.has_erred |= frame.data != self.expected.data;
                self.expected = self.expected.next();
                cx.send(ReceiverOutput::Deliver(frame.data));
            }
            cx.send(ReceiverOutput::Acknowledge(frame.bit));
        }
        Next::Keep
    }

    /// Whether all data have been delivered once each, and in order.
    #[observe]
    pub fn in_order(&self) -> bool {
        !self.has_erred
    }
}

coupled! {
    pub struct Link {
        #[output] deliver: u8,
        sender: Sender,
        forth: Channel<Frame>,
        pub receiver: Receiver,
        back: Channel<bool>,
    }
    couplings {
        sender.frame -> forth.put;
        forth.got -> receiver.frame;
        receiver.acknowledge -> back.put;
        back.got -> sender.acknowledged;
        receiver.deliver -> self.deliver;
    }
}

pub fn link(loss: f64, broken: bool) -> Link {
    let delays = Time::secs(1)..=Time::secs(3);
    let forth = Channel::new(delays.clone()).loss(loss);
    Link {
        sender: Sender {
            current: Frame::default(),
            timeout: Time::secs(if broken { 2 } else { 7 }),
        },
        forth: if broken { forth.unordered() } else { forth },
        receiver: Receiver::default(),
        back: Channel::new(delays).loss(loss),
    }
}
