//! The neighbours' side of the ring query (section 3.5), with blocking (section 4.1.5).

use super::{
    message::{PaperMessage, Purpose, Token},
    options::Mode,
    state::{Context, Paper},
};
use bettinet_node::{Counts, SensorId};

impl Paper {
    /// Takes a token from its origin, which makes this sensor a representative, or from a chain.
    pub(super) fn on_token(&mut self, from: SensorId, token: Token, context: &mut Context) {
        let Token { origin, purpose } = token;
        let blocks = self.options.mode != Mode::Ignore;
        let stays_on = self.held.is_some();
        let round = self.round(context);
        if purpose == Purpose::Event && blocks && round.has_event && context.id() < origin {
            return context.send(origin, &PaperMessage::Block);
        }
        let shown = round.start.filter(|_| purpose == Purpose::Event || stays_on);
        let Some(held) = shown.filter(|_| round.tokens.iter().all(|(known, _)| *known != token)) else {
            let subtracted = round
                .subtracted
                .take_if(|(representative, _)| purpose == Purpose::Recount && *representative == origin);
            return context.send(
                from,
                &PaperMessage::Reject { token, add_back: subtracted.map(|(_, subtracted)| subtracted) },
            );
        };
        let previous = (from != origin).then_some(from);
        round.tokens.push((token, previous));
        if previous.is_none() {
            context.send(origin, &PaperMessage::Report { purpose, held });
        }
        let mut onward = self.shared_with(origin, context).into_iter().filter(|&next| next != from);
        // A representative starts a chain in each direction; any other sensor continues one.
        let chains = if previous.is_none() { 2 } else { 1 };
        for _ in 0..chains {
            match onward.next() {
                Some(next) => context.send(next, &PaperMessage::Token(token)),
                None => context.send(origin, &PaperMessage::ChainEnd { purpose, previous, add_back: None }),
            }
        }
    }

    /// The next sensor refused the token, so the chain ends here.
    pub(super) fn on_token_refused(&mut self, token: Token, add_back: Option<Counts>, context: &mut Context) {
        if let Some(&(_, previous)) = self.round(context).tokens.iter().find(|(known, _)| *known == token) {
            context
                .send(token.origin, &PaperMessage::ChainEnd { purpose: token.purpose, previous, add_back });
        }
    }
}
