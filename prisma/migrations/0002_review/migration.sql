CREATE TABLE attachment (
  position integer PRIMARY KEY REFERENCES audit_entry ON DELETE RESTRICT ON UPDATE RESTRICT,
  body     text NOT NULL
);
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON attachment
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER sealed AFTER INSERT ON attachment REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_late_rows();

-- Audiences and decisions are read from their entries alone.
CREATE INDEX audit_entry_actions ON audit_entry (action, position) WHERE action <> 'quote.record';
