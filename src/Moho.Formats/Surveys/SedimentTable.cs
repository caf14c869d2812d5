using Moho.Formats.Tables;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>The sediment under each site, from a table by site or from a basin's floor along the line, as 'moho basin' writes it.</summary>
internal static class SedimentTable
{
    private static readonly Column Id = SiteTable.Id.AsOptional();
    private static readonly Column Position = new("x_km", Units.Length);
    private static readonly Column Thickness = new("thickness_km", Units.Length);

    /// <summary>Thicknesses in km, by id. Sites beyond the ends of a basin's table have none.</summary>
    public static Dictionary<string, double> Read(string path, Survey survey)
    {
        var table = Table.Read(path, Id, Position, Thickness);
        if (table.Has(Id) || !table.Has(Position) || !table.Has(Thickness))
        {
            return SurveyLogs.ReadSediment(path);
        }

        var floor = Enumerable.Range(0, table.RowCount).Select(row => (XKm: table.RequiredNumber(row, Position), Km: table.RequiredNumber(row, Thickness) is >= 0 and var km
            ? km
            : throw table.Error(row, "a thickness cannot be negative. Write 0 where there is no sediment."))).OrderBy(node => node.XKm).DistinctBy(node => node.XKm).ToList();
        double[] positions = [.. floor.Select(node => node.XKm)], thicknesses = [.. floor.Select(node => node.Km)];
        var covered = floor.Count < 2 ? [] : survey.Sites.Where(site => site.XKm >= positions[0] && site.XKm <= positions[^1]).DistinctBy(site => site.Id).ToList();
        return covered.Count > 0
            ? covered.ToDictionary(site => site.Id, site => Interpolation.Linear(positions, thicknesses, site.XKm!.Value))
            : throw new InputException("no site has an x_km within this table's. Give the sites positions along the same line, or a table of id and sediment_m.", path);
    }
}
