-- Each is null where a set leaves the loading out, as every earlier set does.
ALTER TABLE loading
  ADD COLUMN premium_sum_commission        numeric,
  ADD COLUMN commission_by_year            jsonb,
  ADD COLUMN administration_after_premiums numeric,
  ADD COLUMN paid_up_administration        numeric,
  ADD COLUMN initial_expense               numeric,
  ADD COLUMN renewal_expense               numeric;
