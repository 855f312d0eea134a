-- What a series that is stored without the rest of its data set has learnt from them, as JSON.
ALTER TABLE series ADD COLUMN context TEXT;
