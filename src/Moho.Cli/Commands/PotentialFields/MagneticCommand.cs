using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.PotentialFields;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.PotentialFields;

namespace Moho.Cli.Commands.PotentialFields;

internal sealed class MagneticCommand() : MohoCommand(
    CommandGroup.Synthetics, "Compute a model's magnetic anomaly.", "examples/gravity/bodies.txt --field 49000,69,-2 --azimuth 150 --height 0.3 --x -60:80:10")
{
    private readonly FieldOptions field = new();
    private readonly Option<double[]?> earth = Required(
        Numbers("--field", "NT,INC,DEC", "The Earth's field: strength in nT, inclination and declination in degrees.", count: 3));
    private readonly Option<double?> azimuth = Required(Number("--azimuth", "DEG", "Bearing of the line towards greater x, clockwise from north.", -360, 360));
    private readonly Option<double[]?> susceptibility = Numbers(
        "--susceptibility", "SI,...", "One for each layer or polygon, in place of the file's.", min: -1, max: 20);
    private readonly Option<string[]> remanence = Repeated(
        "--remanence", "N=A/M,INC,DEC", "Remanent magnetisation of layer or polygon N, counted from 1. May be repeated.");
    private readonly Option<double?> basement = Positive(
        "--basement-velocity", "V", "For a grid: the magnetised body is all below this velocity's contour (default 5.8 km/s).", 20);
    private readonly Option<string?> file = CommonOptions.OutFile("the anomaly (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the anomaly and the bodies");

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(file), run.Get(figure)], field.Path(run));
        var (shapes, section) = field.Read(run) switch
        {
            List<Body> polygons => (polygons, DensityModel.Of(polygons)),
            GridModel grid => ([Magnetics.BasementOf(grid, run.Get(basement) ?? 5.8)], DensityModel.Of(grid)),
            var other => (Magnetics.BodiesOf((LayeredModel2D)other), DensityModel.Of((LayeredModel2D)other)),
        };
        var bodies = Magnetised(run, [.. shapes]);
        var points = Array.ConvertAll(field.Points(run, section, hasMargins: section.Top is null), point => point with { HeightKm = -section.DepthOf(point) });
        var given = run.Get(earth)!;
        var anomalies = Magnetics.Anomaly(bodies, points, new(given[0], given[1], given[2]), run.Get(azimuth)!.Value, run.Cancellation);
        var rows = points.Zip(anomalies, (point, anomaly) =>
            new { x_km = point.XKm, total_nt = anomaly.TotalNt, down_nt = anomaly.DownNt, along_nt = anomaly.AlongNt }).ToList();
        run.Json(new { points = rows });
        if (rows.Find(row => double.IsNaN(row.total_nt)) is { } corner)
        {
            run.Warn(new Warning(
                "on-corner", $"The point at {corner.x_km} km lies on a corner of a magnetised body, where the field has no bound. Give the sensor's --height."));
        }

        if (run.Get(file) is { } path)
        {
            TableWriter.Write(path, "x_km,total_nt,down_nt,along_nt", rows.Select(row => new object?[] { row.x_km, row.total_nt, row.down_nt, row.along_nt }));
            run.Note($"Wrote {path}");
        }
        else if (run.Get(figure) is null)
        {
            static string Cell(double value) => double.IsNaN(value) ? "" : $"{value:F3}";
            run.Table("x (km)|Total (nT)|Down (nT)|Along (nT)",
                rows.Select(row => new[] { $"{row.x_km}", Cell(row.total_nt), Cell(row.down_nt), Cell(row.along_nt) }));
        }

        run.SaveFigure(run.Get(figure), () => GravityFigures.Magnetic(bodies, points, anomalies));
    }

    private Body[] Magnetised(CommandRun run, Body[] bodies)
    {
        if (run.Get(susceptibility) is { } values)
        {
            bodies = values.Length == bodies.Length
                ? [.. bodies.Zip(values, (body, value) => body with { Susceptibility = value })]
                : throw new InputException($"Give --susceptibility {Prose.Count(bodies.Length, "value")}, one for each layer or polygon, with 0 for none.");
        }

        foreach (var text in run.Get(remanence) ?? [])
        {
            if (text.Split('=') is not [var number, var vector] || !int.TryParse(number, out var index) || index < 1 || index > bodies.Length
                || ParseNumbers(vector) is not [var strength, var inclination, var declination])
            {
                throw new InputException(
                    $"--remanence '{text}' should be a number from 1 to {bodies.Length} with A/m, inclination and declination, as in 1=2.5,-60,180.");
            }

            bodies[index - 1] = bodies[index - 1] with { Remanence = new(strength, inclination, declination) };
        }

        return Array.Exists(bodies, body => body.Susceptibility != 0 || body.Remanence is not null)
            ? bodies
            : throw new InputException("Nothing is magnetised. Give --susceptibility or --remanence, or put susceptibility=0.01 after a polygon's contrast.");
    }
}
