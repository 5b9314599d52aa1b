"""`pipebed edit`: a case's forms, its text and its verdict on one page. It holds no engineering."""
