//! Many equal inputs, ties, and properties of several views.

use devs::Value;
use devs::explore::{EventKind, Explorer, Property, Verdict};
use devs::prelude::*;

/// Reports at 10 how many readings have come.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tally {
    #[input]
    reading: u8,
    #[output]
    used: usize,
    pub count: usize,
    pub last: u8,
}

#[atomic(forkable)]
impl Atomic for Tally {
    fn start(&mut self) -> Time {
        Time::secs(10)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        bag.for_each(|TallyInput::Reading(value)| {
            (self.count, self.last) = (self.count + 1, value)
        });
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(TallyOutput::Used(self.count));
    }

    #[observe]
    fn count(&self) -> usize {
        self.count
    }

    #[observe]
    fn fresh(&self, cx: &Cx<Self>) -> bool {
        self.last == 1 && cx.elapsed() < Time::secs(2)
    }
}

fn readings(each: impl IntoIterator<Item = (u64, u64, u8)>) -> Explorer<TallyInput> {
    let input =
        |(first, last, value)| (Time::secs(first)..=Time::secs(last), TallyInput::Reading(value));
    Explorer::until(Time::secs(20)).inputs(each.into_iter().map(input)).view("count")
}

#[test]
fn thirty_equal_inputs_give_every_count_in_few_steps() {
    let found = readings([(9, 11, 0); 30]).explore(Tally::default()).unwrap();
    assert!(found.orders_equal_inputs() && found.steps() < 5000, "{}", found.steps());
    let bands: Vec<_> =
        found.bands("count").unwrap().iter().map(|band| (band.first, band.values.len())).collect();
    assert_eq!(bands, [(Time::ZERO, 1), (Time::secs(9), 31), (Time::secs(11), 1)]);
    for count in [0, 17, 30] {
        let verdict =
            found.check(&Property::emits(|TallyOutput::Used(used)| *used == count)).unwrap();
        let Verdict::Sometimes { holds, .. } = verdict else { panic!("{verdict:?}") };
        assert_eq!(holds.iter().filter(|date| **date < Time::secs(10)).count(), count);
    }
    assert!(!readings([(9, 11, 0); 3]).explore(Tally::default()).unwrap().orders_equal_inputs());
}

#[test]
fn staggered_equal_inputs_keep_their_bands() {
    let intervals: Vec<_> = (0..12).map(|nth| (nth / 4, 5 + nth / 3, 0)).collect();
    let found = readings(intervals.clone()).explore(Tally::default()).unwrap();
    assert!(found.orders_equal_inputs());
    for band in found.bands("count").unwrap() {
        let by = |end: fn(&(u64, u64, u8)) -> u64| {
            intervals.iter().filter(|it| Time::secs(end(it)) <= band.first).count()
        };
        assert_eq!(band.values.len(), by(|it| it.0) - by(|it| it.1) + 1, "{band}");
    }
}

#[test]
fn a_tie_is_told_of_where_its_order_may_matter() {
    let tie = |each| readings(each).explore(Tally::default()).unwrap().first_tie();
    assert_eq!(tie([(0, 1, 1), (1, 2, 2)]), Some(Time::secs(1)));
    assert_eq!(tie([(0, 1, 1), (9, 12, 2)]), Some(Time::secs(10)));
    assert_eq!([tie([(0, 1, 1), (1, 2, 1)]), tie([(0, 1, 1), (2, 3, 2)])], [None; 2]);
}

#[test]
fn views_are_judged_together_at_one_date() {
    let found = readings([(1, 2, 1), (3, 5, 0)]).view("fresh").explore(Tally::default()).unwrap();
    let verdict = |count, fresh| {
        let both = move |values: &[Vec<&Value>]| {
            *values[0][0] == Value::Int(count) && *values[1][0] == Value::Bool(fresh)
        };
        found.check(&Property::ever_together(["count", "fresh"], both)).unwrap()
    };
    assert_eq!([verdict(1, true), verdict(2, true)], [Verdict::Always, Verdict::Never]);
    let Verdict::Sometimes { holds, fails } = verdict(1, false) else { panic!() };
    assert!(holds[1] - holds[0] > Time::secs(2) && fails[1] - fails[0] <= Time::secs(2));
}

#[test]
fn inputs_are_put_in_order_only_if_twelve_equal_ones_overlap_and_can_swap() {
    let is_ordered = |each: &dyn Fn(u64) -> (u64, u64, u8), count| {
        // They come after the end, so that nothing is searched.
        let late = (0..count).map(each).map(|(first, last, value)| (first + 30, last + 30, value));
        readings(late).explore(Tally::default()).unwrap().orders_equal_inputs()
    };
    assert!(is_ordered(&|nth| (nth, nth + 12, 0), 12));
    assert!(!is_ordered(&|nth| (nth, nth + 12, 0), 11));
    assert!(!is_ordered(&|nth| (nth, nth + 11, 0), 12), "the first and the last only touch");
    assert!(!is_ordered(&|nth| (0, 9, u8::from(nth == 6)), 12), "one differs");
    assert!(!is_ordered(&|nth| (nth, 40 - nth, 0), 12), "each lies within the last");
    assert!(!is_ordered(&|nth| (11 - nth, 40, 0), 12), "they were added in another order");
    assert!(!is_ordered(&|nth| (if nth < 11 { 0 } else { 1 }, 1, 0), 12), "the last is exact");
}

#[test]
fn a_few_equal_inputs_keep_every_order_with_its_ties() {
    // The ordered Bell numbers.
    for (inputs, orders) in [(2, 3), (3, 13), (4, 75)] {
        let count = readings(vec![(1, 5, 0); inputs]).explore(Tally::default()).unwrap().count();
        assert_eq!((count.exact(), count.to_string()), (Some(orders), orders.to_string()));
        assert!((count.log10() - (orders as f64).log10()).abs() < 1e-9);
    }
}

#[test]
fn another_input_may_come_before_or_after_a_whole_crowd() {
    for position in [0, 12] {
        let inputs = (0..13).map(|nth| (1, 2, u8::from(nth == position)));
        let found = readings(inputs).view("fresh").explore(Tally::default()).unwrap();
        assert!(found.orders_equal_inputs());
        assert_eq!(found.views(), ["count", "fresh"]);
        for count in [1, 13] {
            let comes_as = move |values: &[Vec<&Value>]| {
                *values[0][0] == Value::Int(count) && *values[1][0] == Value::Bool(true)
            };
            let verdict = found.check(&Property::ever_together(["count", "fresh"], comes_as));
            assert!(matches!(verdict, Ok(Verdict::Sometimes { .. })), "{position} {count}");
        }
    }
}

#[test]
fn an_equal_input_may_come_long_after_its_crowd() {
    let found = readings([(1, 2, 0); 12].into_iter().chain([(12, 13, 0)]));
    let bands = found.explore(Tally::default()).unwrap();
    let bands = bands.bands("count").unwrap();
    let counts: Vec<_> = bands.iter().map(|band| (band.first, band.values.len())).collect();
    let expected = [(0, 1), (1, 13), (2, 1), (12, 2), (13, 1)];
    assert_eq!(counts, expected.map(|(date, count)| (Time::secs(date), count)));
}

#[test]
fn an_exact_input_ends_a_crowd() {
    let count = |later: &[_]| {
        let inputs = [(1, 2, 0); 12].into_iter().chain(later.iter().copied());
        readings(inputs).explore(Tally::default()).unwrap().count().exact().unwrap()
    };
    // The last two keep their three orders.
    assert_eq!(count(&[(3, 3, 0), (4, 5, 0), (4, 5, 0)]), 3 * count(&[]));
}

#[test]
fn a_function_that_two_views_match_changes_once() {
    let explorer = readings([(1, 2, 1)]).view("fresh").view("fresh");
    let found = explorer.explore(Tally::default()).unwrap();
    let events = found.histories().flat_map(|history| history.events);
    let values = events.filter_map(|event| match event.kind {
        EventKind::View(_, Value::Bool(is_fresh)) => Some(*is_fresh),
        _ => None,
    });
    // It is fresh after the reading, and again after the report.
    assert_eq!(values.collect::<Vec<_>>(), [false, true, false, true, false]);
}

#[test]
fn a_witness_leaves_inputs_at_their_midpoints_where_it_can() {
    for order in [[(1, 3, 1), (2, 8, 2)], [(2, 8, 2), (1, 3, 1)]] {
        let found = readings(order.into_iter().chain([(7, 11, 0)])).explore(Tally::default());
        let all_used = Property::emits(|TallyOutput::Used(used)| *used == 3);
        let Ok(Verdict::Sometimes { fails, .. }) = found.unwrap().check(&all_used) else {
            panic!()
        };
        assert_eq!(fails[..2], order.map(|(first, last, _)| Time::secs((first + last) / 2)));
    }
}
