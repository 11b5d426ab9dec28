use super::Order::{Add, Ask, Remove, Tell, TellAll};
use super::*;
use crate::modes;

fn heard(sim: &Simulation<Club>) -> Vec<(usize, Vec<u32>)> {
    sim.model().members.iter().map(|(i, member)| (i, member.heard.clone())).collect()
}

#[test]
fn changes_are_made_and_reported_in_the_order_sent() {
    for mode in modes() {
        let script = [Add(QUIET), Remove(0), Add(QUIET), Remove(1), Remove(1)];
        let mut sim = Simulation::with(club(&[QUIET], &[(1, &script)]), mode);
        assert_eq!(outputs(&mut sim, 1), ["1 +1", "1 -0", "1 +2", "1 -1"]);
        assert_eq!(heard(&sim), [(2, vec![])]);
    }
}

#[test]
fn a_step_sees_the_structure_as_it_was_when_the_step_began() {
    for mode in modes() {
        let script: [(u64, &[Order]); 2] = [(1, &[Add(QUIET), TellAll(7)]), (1, &[TellAll(8)])];
        let mut sim = Simulation::with(club(&[QUIET], &script), mode);
        sim.run_until(Time::NEVER).unwrap();
        assert_eq!(heard(&sim), [(0, vec![7, 8]), (1, vec![8])]);
    }
}

#[test]
fn a_member_lives_from_its_birth_to_the_end_of_the_step_that_removes_it() {
    for mode in modes() {
        let mut sim =
            Simulation::with(club(&[], &[(1, &[Add(Time::secs(2))]), (5, &[Remove(0)])]), mode);
        assert_eq!(outputs(&mut sim, 20), ["1 +0", "3 !0", "5 !0", "5 -0"]);
        assert_eq!(sim.next_event(), Time::NEVER);
    }
}

#[test]
fn a_newborn_can_fire_at_once_unless_it_is_removed_first() {
    for mode in modes() {
        let script = [Add(Time::ZERO), Add(Time::ZERO), Remove(0)];
        let mut seen = outputs(&mut Simulation::with(club(&[], &[(1, &script)]), mode), 9);
        seen.retain(|line| line.contains('!'));
        assert_eq!(seen, ["1 !1"]);
    }
}

#[test]
fn a_stale_index_reaches_nobody_before_or_after_the_gaps_are_closed() {
    for (mode, others) in modes().into_iter().flat_map(|mode| [(mode.clone(), 0), (mode, 5)]) {
        let script: [(u64, &[Order]); 3] = [
            (1, &[Remove(0)]),
            (2, &[Add(QUIET)]),
            (3, &[Tell(0, 9), Ask(0), Remove(0), Ask(others + 1)]),
        ];
        let mut sim = Simulation::with(club(&vec![QUIET; others + 1], &script), mode);
        assert_eq!(outputs(&mut sim, 9), ["1 -0".into(), format!("2 +{}", others + 1)]);
        assert!(heard(&sim).iter().all(|(i, words)| *i > 0 && words.is_empty()));
        assert_eq!(sim.model().executive.answers, [(others + 1, 0)]);
        assert!(sim.model().members.get(0).is_none());
    }
}

#[test]
fn an_index_that_was_never_given_is_an_error() {
    for order in [Tell(1, 0), Remove(1), Ask(1)] {
        let error =
            Simulation::new(club(&[QUIET], &[(4, &[order])])).run_until(Time::NEVER).unwrap_err();
        assert!(
            matches!(error.kind(), devs::ErrorKind::IndexOutOfRange { index: 1, .. }),
            "{error}"
        );
    }
}

#[test]
fn a_members_random_numbers_depend_on_its_birth_number_alone() {
    let luck = |first: &[Time], script: &[(u64, &[Order])]| {
        let mut sim = Simulation::new(club(first, script));
        sim.run_until(Time::NEVER).unwrap();
        sim.model().members.get(2).unwrap().luck
    };
    let late = luck(&[QUIET; 2], &[(1, &[Remove(0), Remove(1)]), (2, &[Add(QUIET)])]);
    assert_eq!(late, luck(&[QUIET; 3], &[]));
}

#[test]
fn what_is_kept_does_not_grow_with_the_members_that_have_gone() {
    let orders: Vec<_> = (0..3000).map(|i| [Add(QUIET), Remove(i + 1)]).collect();
    let script: Vec<_> = (1..).zip(orders.iter().map(|orders| &orders[..])).collect();
    let mut sim = Simulation::new(club(&[QUIET; 3], &script));
    sim.run_until(Time::NEVER).unwrap();
    assert_eq!(heard(&sim).iter().map(|(i, _)| *i).collect::<Vec<_>>(), [0, 3001, 3002]);
    assert!(serde_json::to_string(&sim.model().members).unwrap().len() < 1000);
}

#[test]
fn a_clone_taken_at_any_step_goes_on_alike() {
    let script: [(u64, &[Order]); 2] =
        [(1, &[Add(Time::ZERO), Add(Time::secs(1))]), (3, &[Remove(0), Remove(1)])];
    for mode in modes() {
        let mut sim = Simulation::with(club(&[Time::secs(1)], &script), mode);
        let mut rest = outputs(&mut sim.clone(), 6);
        while sim.now() < Time::secs(5) {
            rest.drain(..sim.step().unwrap().unwrap().len());
            assert_eq!(outputs(&mut sim.clone(), 6), rest);
        }
    }
}

coupled! {
    struct League {
        #[input] found: Order,
        #[input] dissolve: usize,
        #[output] news: (usize, usize),
        clubs: Dynamic<Club>,
    }
    couplings {
        self.found(order) -> clubs.add(club(&[QUIET], &[(2, &[order, Ask(0)]), (3, &[order])]));
        self.dissolve -> clubs.remove;
        clubs[i].added(j) -> self.news((i, j));
    }
}

#[test]
fn a_member_can_be_coupled_and_change_its_own_structure() {
    for mode in modes() {
        let mut sim = Simulation::with(League { clubs: Dynamic::new() }, mode);
        (0..3).for_each(|_| sim.inject(Time::secs(1), LeagueInput::Found(Add(QUIET))).unwrap());
        // The gaps close while the last club's question waits.
        (0..2).for_each(|i| sim.inject(Time::secs(2), LeagueInput::Dissolve(i)).unwrap());
        let news = sim
            .run_until(Time::NEVER)
            .unwrap()
            .into_iter()
            .map(|(_, LeagueOutput::News(pair))| pair);
        assert_eq!(news.filter(|pair| pair.0 == 2).collect::<Vec<_>>(), [(2, 1), (2, 2)]);
        assert_eq!(sim.model().clubs.len(), 1);
        assert_eq!(sim.model().clubs.get(2).unwrap().executive.answers, [(0, 0)]);
    }
}

coupled! {
    struct Mayflies { #[output] beat: usize, oracle: Member, flies: Dynamic<Member> }
    couplings {
        flies[i].beat -> oracle.heard(()) -> flies[i].hear(answer as u32);
        flies[i].beat -> flies.remove(i);
        flies[i].beat -> flies.add(member(Time::secs(1))) if i < 3;
        flies[i].beat -> self.beat(i);
    }
}

#[test]
fn a_member_can_replace_itself_and_the_answer_to_its_last_question_is_dropped() {
    for mode in modes() {
        let flies = vec![member(Time::secs(1))].into();
        let mut sim = Simulation::with(Mayflies { oracle: member(QUIET), flies }, mode);
        sim.run_until(Time::secs(2)).unwrap();
        assert!(sim.model().flies.get(2).unwrap().heard.is_empty());
        assert_eq!(sim.run_until(Time::NEVER).unwrap().len(), 2);
        assert!(sim.model().flies.is_empty());
    }
}

coupled! {
    struct Roll { #[input] strike: usize, #[output] size: usize, executive: Executive<()>, members: Dynamic<Member> }
    couplings {
        self.strike -> members.remove;
        executive.order -> self.size(members.len());
    }
}

#[test]
fn a_coupling_counts_the_members_that_are_left() {
    let executive = executive(&[(1, &[()]), (3, &[()]), (5, &[()])]);
    let mut sim =
        Simulation::new(Roll { executive, members: [QUIET; 3].into_iter().map(member).collect() });
    for (date, index) in [(2, 1), (4, 0), (4, 2)] {
        sim.inject(Time::secs(date), RollInput::Strike(index)).unwrap();
    }
    assert!(!sim.model().members.is_empty());
    let sizes =
        sim.run_until(Time::NEVER).unwrap().into_iter().map(|(_, RollOutput::Size(size))| size);
    assert_eq!(sizes.collect::<Vec<_>>(), [3, 2, 0]);
    assert!(sim.model().members.is_empty());
}

#[test]
fn members_keep_their_indices_on_threads_after_the_gaps_are_closed() {
    let run = |settings| {
        let script: [(u64, &[Order]); 1] = [(1, &[Remove(0), Remove(1), Remove(2)])];
        outputs(&mut Simulation::with(club(&[Time::secs(2); 5], &script), settings), 2)
    };
    assert_eq!(run(Settings::default().threads(2).eager())[3..], ["2 !3", "2 !4"]);
}

#[test]
fn a_stored_collection_whose_indices_do_not_match_its_members_is_refused() {
    let stored = serde_json::to_string(&Simulation::new(club(&[QUIET; 2], &[]))).unwrap();
    let sound = r#""indices":[0,1],"born":2,"alive":2"#;
    let read =
        |numbering| serde_json::from_str::<Simulation<Club>>(&stored.replace(sound, numbering));
    assert!(read(sound).is_ok());
    for damaged in [
        r#""indices":[0],"born":2,"alive":2"#,
        r#""indices":[1,0],"born":2,"alive":2"#,
        r#""indices":[0,1],"born":1,"alive":2"#,
        r#""indices":[0,1],"born":2,"alive":0"#,
    ] {
        assert!(
            read(damaged).unwrap_err().to_string().contains("indices do not match"),
            "{damaged}"
        );
    }
}
