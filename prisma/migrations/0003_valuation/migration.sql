-- The content of assumption sets and portfolios, as canonical JSON.
CREATE TABLE document (
  position integer PRIMARY KEY REFERENCES version ON DELETE RESTRICT ON UPDATE RESTRICT,
  body     text NOT NULL
);
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON document
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER sealed AFTER INSERT ON document REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_late_rows();

-- A portfolio's rows and a valuation's values by policy. The log has only their hashes, so they can be purged.
-- A part is not in the log yet while it has notes. That of an import under way has a position below 0.
CREATE TABLE part (
  position   integer NOT NULL,
  ordinal    integer NOT NULL,
  body       text NOT NULL,
  notes      text,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  PRIMARY KEY (position, ordinal)
);
-- Compressing would take longer than the valuation itself.
ALTER TABLE part ALTER body SET STORAGE EXTERNAL, ALTER notes SET STORAGE EXTERNAL;
