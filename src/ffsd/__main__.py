from ffsd._cli.main import main

raise SystemExit(main())
