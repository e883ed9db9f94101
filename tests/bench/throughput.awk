# Draws the lines "model|ghdl PORT-BITS FRAME-BYTES GBPS" as SVG.
function x(bytes) { return 60 + 640 * log(bytes / 64) / log(1518 / 64) }
function y(gbps) { return 300 - 1.7 * (gbps - 60) }
function text(left, top, anchor, colour, words) {
    printf "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\" fill=\"%s\">%s</text>\n",
        left, top, anchor, colour, words
}

BEGIN { colour[1024] = "#1f5fa8"; colour[512] = "#c2571a" }
$1 == "model" { curve[$2] = curve[$2] sprintf(" %.1f,%.1f", x($3), y($4)) }
$1 == "ghdl" {
    dots = dots sprintf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"%s\"/>\n",
                        x($3), y($4), colour[$2])
}

END {
    print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 730 350\"",
        "font-family=\"sans-serif\" font-size=\"13\">"
    print "<rect width=\"730\" height=\"350\" fill=\"white\"/>"
    for (gbps = 60; gbps <= 220; gbps += 20) {
        printf "<path d=\"M60 %d H700\" stroke=\"%s\"/>\n", y(gbps), gbps == 100 ? "black" : "#ddd"
        text(52, y(gbps) + 4, "end", "black", gbps)
    }
    for (bytes = 64; bytes <= 1024; bytes *= 2) text(x(bytes), 318, "middle", "black", bytes)
    text(x(1518), 318, "middle", "black", 1518)
    text(380, 340, "middle", "black", "frame size in bytes, with the FCS")
    text(6, 12, "start", "black", "Gbps on the wire")
    for (bits = 512; bits <= 1024; bits *= 2)
        printf "<polyline fill=\"none\" stroke=\"%s\" points=\"%s\"/>\n", colour[bits], curve[bits]
    printf "%s", dots
    text(690, 48, "end", colour[1024], "1,024-bit port (the default)")
    text(690, 83, "end", colour[512], "512-bit port")
    text(690, 117, "end", "black", "lines: cycle model; dots: GHDL")
    print "</svg>"
}
