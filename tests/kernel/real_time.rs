use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use devs::ErrorKind;
use devs::prelude::*;
use devs::real_time::{Crossing, Handle, RealTime, WallClock};

use crate::parts::*;

/// Jumps to each deadline, `oversleep` late, and sends its inputs at their moments on the way.
struct Scripted {
    now: Rc<Cell<Duration>>,
    oversleep: Duration,
    inputs: VecDeque<(u64, u32)>,
    handle: Option<Handle<PipeInput>>,
    waits: Rc<Cell<u32>>,
}

fn scripted(oversleep: u64) -> Scripted {
    Scripted {
        now: Rc::default(),
        oversleep: Duration::from_millis(oversleep),
        inputs: VecDeque::new(),
        handle: None,
        waits: Rc::default(),
    }
}

impl WallClock for Scripted {
    fn now(&self) -> Duration {
        self.now.get()
    }

    fn wait(&mut self, deadline: Option<Duration>) {
        self.waits.set(self.waits.get() + 1);
        match self.inputs.pop_front_if(|(moment, _)| {
            deadline.is_none_or(|deadline| Duration::from_millis(*moment) < deadline)
        }) {
            Some((moment, value)) => {
                self.now.set(Duration::from_millis(moment));
                self.handle.as_ref().unwrap().send(PipeInput::Enter(value)).unwrap();
            }
            None => self.now.set(deadline.expect("nothing would ever wake it") + self.oversleep),
        }
        self.handle.take_if(|_| self.inputs.is_empty());
    }
}

#[test]
fn lateness_does_not_add_up_and_each_date_takes_one_wait() {
    let (clock, mut moments) = (scripted(30), Vec::new());
    let (now, waits) = (Rc::clone(&clock.now), Rc::clone(&clock.waits));
    let mut sim = Simulation::new(ticker(0, secs(1)));
    let mut paced = RealTime::new(&mut sim).speed(10.0).clock(clock);
    let note = |_, _: Crossing<Ticker>| {
        moments.push(now.get().as_millis());
        Ok(())
    };
    paced.run_until(secs(1000), &mut (), note).unwrap();
    assert_eq!(moments, (1..=1000).map(|tick| 100 * tick + 30).collect::<Vec<_>>());
    assert_eq!((paced.worst_lateness().as_millis(), waits.get()), (30, 1000));
}

#[test]
fn slices_lose_no_input_that_was_accepted() {
    let mut sim = Simulation::new(relay(0));
    let (mut paced, mut left) = (RealTime::new(&mut sim).clock(scripted(1)), Vec::new());
    let handle = paced.handle();
    for slice in 1..=4 {
        // The clock has already passed the end of the last slice.
        handle.send(PipeInput::Enter(slice)).unwrap();
        let note = |_, crossing: Crossing<Relay>| {
            if let Crossing::Output(PipeOutput::Leave(number)) = crossing {
                left.push(number);
            }
            Ok(())
        };
        let end = if slice < 4 { Time::from_ticks(slice.into()) } else { secs(1) };
        paced.run_until(end, &mut (), note).unwrap();
    }
    assert_eq!(left, [1, 2, 3, 4]);
}

#[test]
fn a_date_past_the_tolerance_is_an_error() {
    let mut sim = Simulation::new(ticker(0, secs(1)));
    let mut paced =
        RealTime::new(&mut sim).tolerance(Duration::from_millis(20)).clock(scripted(30));
    let error = paced.run_until(secs(5), &mut (), |_, _| Ok(())).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::MissedDeadline { due, late, .. } if *due == secs(1) && late.as_millis() == 30)
    );
}

#[test]
fn the_record_of_the_inputs_replays_the_run() {
    let mut sim = Simulation::new(relay(1));
    let paced = RealTime::new(&mut sim);
    // The second comes at the very moment of an event whose date is then over.
    let clock = Scripted {
        inputs: [(500, 1), (1500, 2), (2000, 3), (7000, 4)].into(),
        handle: Some(paced.handle()),
        ..scripted(0)
    };
    let (mut record, mut outputs) = (Vec::new(), Vec::new());
    let note = |date, crossing: Crossing<Relay>| {
        match crossing {
            Crossing::Input(input) => record.push((date, input.clone())),
            Crossing::Output(output) => outputs.push((date, output)),
        }
        Ok(())
    };
    paced.clock(clock).run_until(Time::NEVER, &mut (), note).unwrap();
    let dates: Vec<_> = record.iter().map(|(date, _)| date.to_string()).collect();
    assert_eq!(dates, ["0.5", "1.500000001", "2", "7"]);

    let mut replay = Simulation::new(relay(1));
    record.into_iter().for_each(|(date, input)| replay.inject(date, input).unwrap());
    assert_eq!(replay.run_until(Time::NEVER).unwrap(), outputs);
    assert_eq!((outputs.len(), sim.now()), (3, secs(8)));
}

#[test]
fn another_thread_wakes_the_run_and_stops_it() {
    let mut sim = Simulation::new(relay(0));
    let mut paced = RealTime::new(&mut sim);
    let (handle, (echo, echoed)) = (paced.handle(), std::sync::mpsc::channel());
    let sender = std::thread::spawn(move || {
        handle.send(PipeInput::Enter(7)).unwrap();
        let output = echoed.recv();
        handle.stop();
        (output, handle)
    });
    let forward = |_, crossing: Crossing<Relay>| {
        if let Crossing::Output(output) = crossing { Ok(echo.send(output)?) } else { Ok(()) }
    };
    paced.run_until(Time::hours(1000), &mut (), forward).unwrap();
    drop(paced);
    let (output, handle) = sender.join().unwrap();
    assert_eq!(
        (output, handle.send(PipeInput::Enter(8))),
        (Ok(PipeOutput::Leave(7)), Err(PipeInput::Enter(8)))
    );
}

#[test]
fn a_timed_view_is_sampled_on_time_between_events_and_in_a_later_call() {
    let (clock, mut moments) = (scripted(0), Vec::new());
    let now = Rc::clone(&clock.now);
    let mut views = Views::new([View::new("ticks").unwrap().every(secs(1))], |_| {
        moments.push(now.get().as_millis());
        Ok(())
    });
    let mut sim = Simulation::new(ticker(0, secs(60)));
    let mut paced = RealTime::new(&mut sim).speed(10.0).tolerance(Duration::ZERO).clock(clock);
    for end in [2500, 5000] {
        paced.run_until(Time::millis(end), &mut views, |_, _| Ok(())).unwrap();
    }
    drop(views);
    assert_eq!(moments, [0, 100, 200, 300, 400, 500]);
}

#[test]
fn an_input_is_dated_by_the_clock_at_its_speed() {
    let (mut sim, mut dates) = (Simulation::new(relay(1)), Vec::new());
    let paced = RealTime::new(&mut sim).speed(4.0);
    let clock = Scripted { inputs: [(500, 1)].into(), handle: Some(paced.handle()), ..scripted(0) };
    let note = |date, _: Crossing<Relay>| {
        dates.push(date);
        Ok(())
    };
    paced.clock(clock).run_until(Time::NEVER, &mut (), note).unwrap();
    assert_eq!(dates, [2, 3].map(secs));
}

#[test]
fn a_deadline_that_is_rounded_down_takes_one_wait() {
    let mut sim = Simulation::new(ticker(0, secs(1)));
    let clock = scripted(0);
    let waits = Rc::clone(&clock.waits);
    let mut paced = RealTime::new(&mut sim).speed(3.0).clock(clock);
    paced.run_until(secs(9), &mut (), |_, _| Ok(())).unwrap();
    assert_eq!(waits.get(), 9);
}

#[test]
fn a_monitor_is_woken_once_for_a_date_that_it_keeps_naming() {
    let (mut sim, clock) = (Simulation::new(ticker(0, secs(2))), scripted(0));
    let (waits, mut alarm) = (Rc::clone(&clock.waits), crate::monitors::alarm(secs(1)));
    RealTime::new(&mut sim).clock(clock).run_until(secs(4), &mut alarm, |_, _| Ok(())).unwrap();
    assert!(alarm.settled.contains(&secs(1)));
    assert_eq!(waits.get(), 3);
}
