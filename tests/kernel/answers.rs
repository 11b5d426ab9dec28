//! Requests with several answers or none, and their lines in a trace.

use devs::prelude::*;
use devs::view::Tracer;

/// Not `Debug`, as an answer need not be.
enum Offer {
    Price(u32),
    SoldOut,
}

#[atomic]
#[derive(Debug)]
struct Shop {
    prices: Vec<u32>,
}

#[atomic]
impl Atomic for Shop {
    #[request]
    fn below(&self, limit: u32) -> Vec<u32> {
        self.prices.iter().copied().filter(|price| *price < limit).collect()
    }

    #[request]
    fn offers(&self) -> [Offer; 2] {
        [Offer::SoldOut, Offer::Price(self.prices[0])]
    }
}

/// Asks at 1 with a limit of 0, then at 2 with 10, and keeps each bag.
#[atomic]
#[derive(Debug, Default)]
struct Buyer {
    #[input]
    price: u32,
    #[input]
    sorry: (),
    #[output]
    ask: u32,
    limit: u32,
    bags: Vec<String>,
}

#[atomic]
impl Atomic for Buyer {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }
    fn output(&self, out: &mut Outputs<Self>) {
        out.send(BuyerOutput::Ask(self.limit));
    }
    fn internal(&mut self) -> Time {
        self.limit += 10;
        Time::secs(1)
    }
    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.bags.push(format!("{bag:?}"));
        Next::Keep
    }
}

coupled! {
    struct Mall { #[request] below: fn(u32) -> Vec<u32>, shops: Vec<Shop> }
    couplings { self.below -> shops[1].below; }
}

coupled! {
    struct Town { buyer: Buyer, mall: Mall, other: Buyer, stall: Option<Shop>, #[data] price: u32 }
    couplings {
        buyer.ask -> mall.below -> buyer.price(price) for price in answer;
        other.ask(_) -> stall.offers -> other.price(cost + price) for Offer::Price(cost) in answer;
        other.ask(limit) -> stall.offers -> other.sorry(()) for Offer::SoldOut in answer if limit > 0;
    }
}

coupled! {
    struct County { towns: Vec<Town> }
}

fn county() -> County {
    let shop = |prices: &[u32]| Shop { prices: prices.into() };
    let mall = Mall { shops: vec![shop(&[1]), shop(&[3, 20, 5])] };
    let (buyer, other) = Default::default();
    County { towns: vec![Town { buyer, mall, other, stall: Some(shop(&[7])), price: 100 }] }
}

#[test]
fn each_item_of_an_answer_is_an_input_and_none_is_no_transition() {
    for settings in [Settings::default(), Settings::default().classic()] {
        let mut sim = Simulation::with(county(), settings);
        sim.run_until(Time::secs(2)).unwrap();
        assert_eq!(sim.model().towns[0].buyer.bags, ["[Price(3), Price(5)]"]);
        assert_eq!(sim.model().towns[0].other.bags, ["[Price(107)]", "[Price(107), Sorry]"]);
    }
}

#[test]
fn a_trace_can_show_a_request_at_the_atomic_that_is_asked() {
    let trace = |requests: bool| {
        let mut lines = Vec::new();
        let tracer = Tracer::new(|event| {
            lines.push(event.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
            Ok(())
        });
        let tracer = tracer.dates(Time::secs(1)..).path("towns[0].mall".parse().unwrap());
        let tracer = tracer.path("towns[0].stall".parse().unwrap());
        let mut tracer = Some(if requests { tracer.requests() } else { tracer });
        Simulation::new(county()).watched(&mut tracer).run_until(Time::secs(2)).unwrap();
        lines
    };
    assert!(trace(false).is_empty());
    assert_eq!(
        trace(true)[..6],
        [
            "1 towns[0].mall.shops[1] asked below: 0",
            "1 towns[0].mall.shops[1] answer below: []",
            "1 towns[0].stall asked offers: ()",
            "1 towns[0].stall answer offers: ..",
            "2 towns[0].mall.shops[1] asked below: 10",
            "2 towns[0].mall.shops[1] answer below: [3, 5]",
        ]
    );
}
