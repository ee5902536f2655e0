"""From counts to results: by day, by week, by place and by person. Tables and sheets only lay them out."""
