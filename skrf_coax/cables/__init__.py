"""What a cable is: materials, conductors, datasheets, the catalogue and design optima."""
