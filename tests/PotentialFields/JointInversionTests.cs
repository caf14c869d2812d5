using Moho.Models;
using Moho.PotentialFields;
using Moho.Rays.Layered;
using Moho.Surveys;
using static Moho.Tests.PotentialFields.Shapes;

namespace Moho.Tests.PotentialFields;

public class JointInversionTests
{
    [Fact]
    public void Gravity_finds_relief_on_the_Moho_where_no_ray_goes()
    {
        static LayeredModel2D With(double riseKm) => new(0, 200, [
            new(NodeLine.Constant(0, NodeFreedom.Fixed), NodeLine.Constant(6.3, NodeFreedom.Fixed)),
            new(Line((0, 30), (60, 30), (110, 30), (150, 30 - riseKm), (200, 30)), NodeLine.Constant(8, NodeFreedom.Fixed))],
                NodeLine.Constant(50, NodeFreedom.Fixed));
        int[] offsets = [20, 40, 60, 80, 100];
        var survey = new Survey(
            [new("shot", SiteKind.Shot) { XKm = 0 }, .. offsets.Select(x => new Site($"{x}", SiteKind.Station) { XKm = x })],
            offsets.Select(x => new Pick("shot", $"{x}", double.Hypot(x, 60) / 6.3, x) { Phase = "PmP", UncertaintyS = 0.02 }));
        var points = Points(0, 200, 41);
        var observed = Observed(points, Gravity.Anomaly(With(4), points).Select(g => g - 25), sigma: 0.3);

        Assert.InRange(LayeredInversion.Run(survey, With(0)).Model.Boundary(1).At(150), 29.5, 30.5);
        Assert.Equal(26, LayeredInversion.Run(survey, With(0), new() { OtherData = [new GravityData(observed)] }).Model.Boundary(1).At(150), 0.4);
    }
}
