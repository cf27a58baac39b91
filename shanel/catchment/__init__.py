"""From a user's GIS files to cells, their drainage network, land use and layers."""
