\ Load the bindings first:  forthbind run build/shapes.fth area.fth
CREATE card /rectangle ALLOT
5 card rectangle.width!  3 card rectangle.height!
card area_in_points . CR
