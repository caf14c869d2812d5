using Moho.Formats.Tables;
using Moho.Rays.Layered;

namespace Moho.Formats.Rayinvr;

/// <summary>phases.csv, which gives phase names their rays: one row for each ray group, in the terms of r.in.</summary>
internal static class PhaseTable
{
    public const string FileName = "phases.csv";

    private static readonly Column Phase = new("phase", null, "name") { IsRequired = true };
    private static readonly Column Code = new("code", null, "ivray");
    private static readonly Column Ray = new("ray", null, "ray_code") { IsRequired = true };
    private static readonly Column Reflector = new("reflector", null, "frbnd");
    private static readonly Column Bounces = new("bounces", null, "rbnd");
    private static readonly Column Conversions = new("conversions", null, "cbnd");

    public static List<PhaseDefinition> Read(string path)
    {
        var table = Table.Read(path, Phase, Code, Ray, Reflector, Bounces, Conversions);
        int[] Integers(int row, Column column) => FortranFields.Split(table.Text(row, column) ?? "") is { } values && values.All(value => double.IsInteger(value) && Math.Abs(value) < 1e9)
            ? Array.ConvertAll(values, value => (int)value)
            : throw table.Error(row, $"{column.Heading} should be whole numbers separated by spaces.");
        RayGroup Group(int row) =>
            (RayCodes.Parse(table.RequiredNumber(row, Ray), Integers(row, Reflector).FirstOrDefault()) ?? throw table.Error(row, "the ray should be L.1 (turning in layer L), L.2 (reflected) or L.3 (head wave)."))
            with
            { Bounces = Integers(row, Bounces), Conversions = Integers(row, Conversions) };
        return [.. Enumerable.Range(0, table.RowCount).GroupBy(row => table.RequiredText(row, Phase), StringComparer.OrdinalIgnoreCase).Select(rows =>
            RayCodes.Phase(rows.Key, [.. rows.Where(row => table.Text(row, Ray) is not null || rows.Count() > 1).Select(Group)], Integers(rows.First(), Code) is [> 0 and var code] ? code : null))];
    }

    public static void Write(IEnumerable<PhaseDefinition> phases, string path) => TableWriter.Write(path, "phase,code,ray,reflector,bounces,conversions", phases.SelectMany(phase =>
        phase.Groups.Select(object?[] (group) =>
            [phase.Name, phase.Code, RayCodes.Format(group), group.Kind == PathKind.Floating ? group.Index + 1 : null, string.Join(' ', group.Bounces), string.Join(' ', group.Conversions)])
        .DefaultIfEmpty([phase.Name, phase.Code, null, null, null, null])));
}
