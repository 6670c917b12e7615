mod limit_pass;
mod pass;
