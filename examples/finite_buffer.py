"""An M/M/2 queue with one waiting place, from its chain to its equilibrium. Run it with Python."""

from pathlib import Path

from strategic_servers import derive, equilibrium

queue = derive(Path(__file__).with_name("finite-buffer.toml"))
print("idle time:", queue.idle)
for claim in queue.claims:
    print(f"{claim.id}: {claim.verdict}")

# Lost jobs keep this queue stable, so any positive rate is allowed.
game = {"arrival_rate": 1, "servers": 2, "cost": "mu^2/2", "idle": queue.idle.text, "lowest_rate": 0}
for value in ("I", "sqrt(I)"):
    for found in equilibrium(**game, idle_value=value, digits=20).equilibria:
        print(f"with the utility {value} - c(mu), the equilibrium rate is {found.rate}")
