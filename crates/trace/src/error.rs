use bettinet_record::RecordError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Record(#[from] RecordError),
    /// The record cannot answer this question.
    #[error("{0}")]
    Query(String),
}
