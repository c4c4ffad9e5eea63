<?xml version="1.0"?>
<!--
  The Willow Garage PR2, for planning with its right arm. The torso and the parked left arm are held,
  the head looks ahead, and the grippers are closed.

  Numbers are from PR2/pr2_common (frames, hard limits, damping, masses, sizes) and, for the torso's
  height and the left arm's pose, from joschu/planning_benchmark. The primitive shapes, the
  acceleration limits and the inertia tensors of base, torso and head (solid boxes) are ours.
-->
<robot name="pr2">
  <material name="light"><color rgba="0.82 0.83 0.85 1"/></material>
  <material name="dark"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="blue"><color rgba="0.15 0.4 0.75 1"/></material>

  <link name="base_footprint"/>

  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.15"/><mass value="116"/>
      <inertia ixx="5.1835" iyy="5.1835" izz="8.627" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.15"/><geometry><box size="0.668 0.668 0.3"/></geometry></collision>
    <collision><origin xyz="-0.284 0 0.481"/><geometry><box size="0.101 0.467 0.351"/></geometry></collision>
    <collision><origin xyz="-0.29 0 0.8"/><geometry><box size="0.05 0.37 0.3"/></geometry></collision>
    <visual><origin xyz="0 0 0.15"/><geometry><box size="0.668 0.668 0.3"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.284 0 0.481"/><geometry><box size="0.101 0.467 0.351"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.29 0 0.8"/><geometry><box size="0.05 0.37 0.3"/></geometry><material name="light"/></visual>
  </link>
  <joint name="base_footprint_joint" type="fixed">
    <parent link="base_footprint"/><child link="base_link"/>
    <origin xyz="0 0 0.051"/>
  </joint>

  <link name="torso_lift_link">
    <inertial>
      <origin xyz="-0.12 0 -0.05"/><mass value="36.248"/>
      <inertia ixx="2.5538" iyy="2.2513" izz="0.743" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.114 0 -0.303"/><geometry><box size="0.196 0.33 0.406"/></geometry></collision>
    <collision><origin xyz="-0.152 0 0.02"/><geometry><box size="0.271 0.416 0.24"/></geometry></collision>
    <collision><origin xyz="-0.088 0 0.23"/><geometry><box size="0.399 0.527 0.169"/></geometry></collision>
    <collision><origin xyz="0.096 0 0.231"/><geometry><box size="0.121 0.163 0.124"/></geometry></collision>
    <visual><origin xyz="-0.114 0 -0.303"/><geometry><box size="0.196 0.33 0.406"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.152 0 0.02"/><geometry><box size="0.271 0.416 0.24"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.088 0 0.23"/><geometry><box size="0.399 0.527 0.169"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.096 0 0.231"/><geometry><box size="0.121 0.163 0.124"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="torso_lift_joint" type="prismatic">
    <parent link="base_link"/><child link="torso_lift_link"/>
    <origin xyz="-0.05 0 0.739675"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="0.33" velocity="0.013" effort="10000"/>
  </joint>

  <link name="head_link">
    <inertial>
      <origin xyz="0 0.001 0.426"/><mass value="10.818"/>
      <inertia ixx="0.1369" iyy="0.1069" izz="0.1557" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0.001 0.426"/><geometry><box size="0.264 0.321 0.221"/></geometry></collision>
    <visual><origin xyz="0 0.001 0.426"/><geometry><box size="0.264 0.321 0.221"/></geometry><material name="light"/></visual>
  </link>
  <joint name="head_joint" type="fixed">
    <parent link="torso_lift_link"/><child link="head_link"/>
    <origin xyz="0 0 0"/>
  </joint>

  <link name="r_shoulder_pan_link">
    <inertial>
      <origin xyz="-0.0012 0.02451 -0.09823"/><mass value="25.79932"/>
      <inertia ixx="0.866179" iyy="0.874217" izz="0.273538" ixy="-0.060865" ixz="-0.121181" iyz="-0.058866"/>
    </inertial>
    <collision><origin xyz="-0.029 0 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <collision><origin xyz="-0.015 0 -0.321"/><geometry><box size="0.1 0.254 0.341"/></geometry></collision>
    <collision><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry></collision>
    <collision><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry></collision>
    <visual><origin xyz="-0.029 0 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.015 0 -0.321"/><geometry><box size="0.1 0.254 0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_shoulder_pan_joint" type="revolute">
    <parent link="torso_lift_link"/><child link="r_shoulder_pan_link"/>
    <origin xyz="0 -0.188 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.2854" upper="0.7146" velocity="2.088" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="r_shoulder_lift_link">
    <inertial>
      <origin xyz="0.02195 -0.02664 -0.03127"/><mass value="2.74988"/>
      <inertia ixx="0.021056" iyy="0.021272" izz="0.019758" ixy="0.004967" ixz="-0.001948" iyz="0.001104"/>
    </inertial>
    <collision><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry></collision>
    <visual><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_shoulder_lift_joint" type="revolute">
    <parent link="r_shoulder_pan_link"/><child link="r_shoulder_lift_link"/>
    <origin xyz="0.1 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-0.5236" upper="1.3963" velocity="2.082" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="r_upper_arm_roll_link">
    <inertial>
      <origin xyz="0.21048 -0.01595 -0.0002"/><mass value="6.11769"/>
      <inertia ixx="0.025403" iyy="0.089241" izz="0.090617" ixy="0.004098" ixz="-0.000704" iyz="-0.00018"/>
    </inertial>
    <collision><origin xyz="0.252 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.304"/></geometry></collision>
    <collision><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry></collision>
    <visual><origin xyz="0.252 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.304"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_upper_arm_roll_joint" type="revolute">
    <parent link="r_shoulder_lift_link"/><child link="r_upper_arm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-3.9" upper="0.8" velocity="3.27" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_elbow_flex_link">
    <inertial>
      <origin xyz="0.01014 0.00032 -0.01211"/><mass value="1.90327"/>
      <inertia ixx="0.003465" iyy="0.004416" izz="0.003592" ixy="0.000041" ixz="0.000432" iyz="-0.00004"/>
    </inertial>
    <collision><origin xyz="0.006 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.08" length="0.093"/></geometry></collision>
    <visual><origin xyz="0.006 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.08" length="0.093"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_elbow_flex_joint" type="revolute">
    <parent link="r_upper_arm_roll_link"/><child link="r_elbow_flex_link"/>
    <origin xyz="0.4 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.3213" upper="0" velocity="3.3" effort="30"/><dynamics damping="1"/>
  </joint>

  <link name="r_forearm_roll_link">
    <inertial>
      <origin xyz="0.18073 -0.00016 -0.00858"/><mass value="2.68968"/>
      <inertia ixx="0.014684" iyy="0.029533" izz="0.031013" ixy="0.000055" ixz="0.000904" iyz="-0.000013"/>
    </inertial>
    <collision><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry></collision>
    <collision><origin xyz="0.155 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <collision><origin xyz="0.226 0 0.006" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.06" length="0.143"/></geometry></collision>
    <collision><origin xyz="0.297 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <visual><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.155 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.226 0 0.006" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.06" length="0.143"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.297 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_forearm_roll_joint" type="continuous">
    <parent link="r_elbow_flex_link"/><child link="r_forearm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_wrist_flex_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00075"/><mass value="0.61402"/>
      <inertia ixx="0.000652" iyy="0.000198" izz="0.000645" ixy="0" ixz="0.000003" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_wrist_flex_joint" type="revolute">
    <parent link="r_forearm_roll_link"/><child link="r_wrist_flex_link"/>
    <origin xyz="0.321 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.18" upper="0" velocity="3.078" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <!-- The palm and the closed fingers, which taper. -->
  <link name="r_wrist_roll_link">
    <inertial>
      <origin xyz="0.08457 0.0002 -0.001"/><mass value="1.1346"/>
      <inertia ixx="0.01291" iyy="0.015209" izz="0.01566" ixy="-0.000009" ixz="-0.000019" iyz="0.000002"/>
    </inertial>
    <collision><origin xyz="0.077 0 0"/><geometry><box size="0.096 0.101 0.048"/></geometry></collision>
    <collision><origin xyz="0.145 0 0"/><geometry><box size="0.04 0.08 0.04"/></geometry></collision>
    <collision><origin xyz="0.182 0 0"/><geometry><box size="0.035 0.03 0.022"/></geometry></collision>
    <visual><origin xyz="0.077 0 0"/><geometry><box size="0.096 0.101 0.048"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.145 0 0"/><geometry><box size="0.04 0.08 0.04"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.182 0 0"/><geometry><box size="0.035 0.03 0.022"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="r_wrist_roll_joint" type="continuous">
    <parent link="r_wrist_flex_link"/><child link="r_wrist_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_gripper_tool_frame"/>
  <joint name="r_gripper_tool_joint" type="fixed">
    <parent link="r_wrist_roll_link"/><child link="r_gripper_tool_frame"/>
    <origin xyz="0.18 0 0"/>
  </joint>

  <link name="l_shoulder_pan_link">
    <inertial>
      <origin xyz="-0.0012 -0.02451 -0.09823"/><mass value="25.79932"/>
      <inertia ixx="0.866179" iyy="0.874217" izz="0.273538" ixy="0.060865" ixz="-0.121181" iyz="0.058866"/>
    </inertial>
    <collision><origin xyz="-0.029 0 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <collision><origin xyz="-0.015 0 -0.321"/><geometry><box size="0.1 0.254 0.341"/></geometry></collision>
    <collision><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry></collision>
    <collision><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry></collision>
    <visual><origin xyz="-0.029 0 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.015 0 -0.321"/><geometry><box size="0.1 0.254 0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_shoulder_pan_joint" type="revolute">
    <parent link="torso_lift_link"/><child link="l_shoulder_pan_link"/>
    <origin xyz="0 0.188 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.7146" upper="2.2854" velocity="2.088" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="l_shoulder_lift_link">
    <inertial>
      <origin xyz="0.02195 0.02664 -0.03127"/><mass value="2.74988"/>
      <inertia ixx="0.021056" iyy="0.021272" izz="0.019758" ixy="-0.004967" ixz="-0.001948" iyz="-0.001104"/>
    </inertial>
    <collision><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry></collision>
    <visual><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_shoulder_lift_joint" type="revolute">
    <parent link="l_shoulder_pan_link"/><child link="l_shoulder_lift_link"/>
    <origin xyz="0.1 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-0.5236" upper="1.3963" velocity="2.082" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="l_upper_arm_roll_link">
    <inertial>
      <origin xyz="0.21048 0.01595 -0.0002"/><mass value="6.11769"/>
      <inertia ixx="0.025403" iyy="0.089241" izz="0.090617" ixy="-0.004098" ixz="-0.000704" iyz="0.00018"/>
    </inertial>
    <collision><origin xyz="0.252 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.304"/></geometry></collision>
    <collision><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry></collision>
    <visual><origin xyz="0.252 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.304"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_upper_arm_roll_joint" type="revolute">
    <parent link="l_shoulder_lift_link"/><child link="l_upper_arm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-0.8" upper="3.9" velocity="3.27" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_elbow_flex_link">
    <inertial>
      <origin xyz="0.01014 -0.00032 -0.01211"/><mass value="1.90327"/>
      <inertia ixx="0.003465" iyy="0.004416" izz="0.003592" ixy="-0.000041" ixz="0.000432" iyz="0.00004"/>
    </inertial>
    <collision><origin xyz="0.006 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.08" length="0.093"/></geometry></collision>
    <visual><origin xyz="0.006 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.08" length="0.093"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_elbow_flex_joint" type="revolute">
    <parent link="l_upper_arm_roll_link"/><child link="l_elbow_flex_link"/>
    <origin xyz="0.4 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.3213" upper="0" velocity="3.3" effort="30"/><dynamics damping="1"/>
  </joint>

  <link name="l_forearm_roll_link">
    <inertial>
      <origin xyz="0.18073 0.00016 -0.00858"/><mass value="2.68968"/>
      <inertia ixx="0.014684" iyy="0.029533" izz="0.031013" ixy="-0.000055" ixz="0.000904" iyz="0.000013"/>
    </inertial>
    <collision><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry></collision>
    <collision><origin xyz="0.155 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <collision><origin xyz="0.226 0 0.006" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.06" length="0.143"/></geometry></collision>
    <collision><origin xyz="0.297 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <visual><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.155 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.226 0 0.006" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.06" length="0.143"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.297 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_forearm_roll_joint" type="continuous">
    <parent link="l_elbow_flex_link"/><child link="l_forearm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_wrist_flex_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00075"/><mass value="0.61402"/>
      <inertia ixx="0.000652" iyy="0.000198" izz="0.000645" ixy="0" ixz="0.000003" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_wrist_flex_joint" type="revolute">
    <parent link="l_forearm_roll_link"/><child link="l_wrist_flex_link"/>
    <origin xyz="0.321 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.18" upper="0" velocity="3.078" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <!-- The palm and the closed fingers, which taper. -->
  <link name="l_wrist_roll_link">
    <inertial>
      <origin xyz="0.08457 -0.0002 -0.001"/><mass value="1.1346"/>
      <inertia ixx="0.01291" iyy="0.015209" izz="0.01566" ixy="0.000009" ixz="-0.000019" iyz="-0.000002"/>
    </inertial>
    <collision><origin xyz="0.077 0 0"/><geometry><box size="0.096 0.101 0.048"/></geometry></collision>
    <collision><origin xyz="0.145 0 0"/><geometry><box size="0.04 0.08 0.04"/></geometry></collision>
    <collision><origin xyz="0.182 0 0"/><geometry><box size="0.035 0.03 0.022"/></geometry></collision>
    <visual><origin xyz="0.077 0 0"/><geometry><box size="0.096 0.101 0.048"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.145 0 0"/><geometry><box size="0.04 0.08 0.04"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.182 0 0"/><geometry><box size="0.035 0.03 0.022"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="l_wrist_roll_joint" type="continuous">
    <parent link="l_wrist_flex_link"/><child link="l_wrist_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_gripper_tool_frame"/>
  <joint name="l_gripper_tool_joint" type="fixed">
    <parent link="l_wrist_roll_link"/><child link="l_gripper_tool_frame"/>
    <origin xyz="0.18 0 0"/>
  </joint>

  <!-- What URDF has no field for: see docs/robots.md. Other tools ignore this element. -->
  <pipc version="1" tip="r_gripper_tool_frame" pairs="listed">
    <joint name="r_shoulder_pan_joint" acceleration="3"/>
    <joint name="r_shoulder_lift_joint" acceleration="4"/>
    <joint name="r_upper_arm_roll_joint" acceleration="8"/>
    <joint name="r_elbow_flex_joint" acceleration="8"/>
    <joint name="r_forearm_roll_joint" acceleration="8"/>
    <joint name="r_wrist_flex_joint" acceleration="10"/>
    <joint name="r_wrist_roll_joint" acceleration="10"/>
    <hold joint="torso_lift_joint" position="0.16825"/>
    <hold joint="l_shoulder_pan_joint" position="1.1474"/>
    <hold joint="l_shoulder_lift_joint" position="-0.2578"/>
    <hold joint="l_upper_arm_roll_joint" position="0.5299"/>
    <hold joint="l_elbow_flex_joint" position="-2.1212"/>
    <hold joint="l_forearm_roll_joint" position="2.1981"/>
    <hold joint="l_wrist_flex_joint" position="-1.419"/>
    <hold joint="l_wrist_roll_joint" position="2.1829"/>
    <!-- Springs carry the arms' weight, which is more than the motors could lift. -->
    <counterbalance link="r_shoulder_pan_link"/>
    <counterbalance link="r_shoulder_lift_link"/>
    <counterbalance link="r_upper_arm_roll_link"/>
    <counterbalance link="r_elbow_flex_link"/>
    <counterbalance link="r_forearm_roll_link"/>
    <counterbalance link="r_wrist_flex_link"/>
    <counterbalance link="r_wrist_roll_link"/>
    <counterbalance link="l_shoulder_pan_link"/>
    <counterbalance link="l_shoulder_lift_link"/>
    <counterbalance link="l_upper_arm_roll_link"/>
    <counterbalance link="l_elbow_flex_link"/>
    <counterbalance link="l_forearm_roll_link"/>
    <counterbalance link="l_wrist_flex_link"/>
    <counterbalance link="l_wrist_roll_link"/>
    <!-- Nested in one another, and kept apart by the joint limits. -->
    <disable_collisions link1="base_link" link2="r_shoulder_pan_link"/>
    <disable_collisions link1="torso_lift_link" link2="r_shoulder_lift_link"/>
    <disable_collisions link1="l_shoulder_pan_link" link2="r_shoulder_pan_link"/>
    <disable_collisions link1="r_shoulder_pan_link" link2="r_upper_arm_roll_link"/>
    <disable_collisions link1="r_upper_arm_roll_link" link2="r_forearm_roll_link"/>
    <disable_collisions link1="r_forearm_roll_link" link2="r_wrist_roll_link"/>
    <!-- Fitted to the collision geometry above, and kept here so that loading is instant. -->
    <sphere link="base_link" xyz="0 0 0.15" radius="0.3674"/>
    <sphere link="base_link" xyz="-0.284 0 0.481" radius="0.193"/>
    <sphere link="base_link" xyz="-0.29 0 0.8" radius="0.165"/>
    <sphere link="torso_lift_link" xyz="-0.114 0 -0.303" radius="0.1815"/>
    <sphere link="torso_lift_link" xyz="-0.152 -0.104 0.02" radius="0.1491"/>
    <sphere link="torso_lift_link" xyz="-0.152 0.104 0.02" radius="0.1491"/>
    <sphere link="torso_lift_link" xyz="-0.088 0 0.23" radius="0.2195"/>
    <sphere link="torso_lift_link" xyz="0.096 0 0.231" radius="0.0682"/>
    <sphere link="head_link" xyz="0 0.001 0.426" radius="0.1452"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.029 0 -0.4062" radius="0.1073"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.029 0 -0.2358" radius="0.1073"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.015 0 -0.321" radius="0.1397"/>
    <sphere link="r_shoulder_pan_link" xyz="0 0 -0.004" radius="0.1397"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1 0 0" radius="0.1419"/>
    <sphere link="r_shoulder_lift_link" xyz="-0.003 0 0" radius="0.1397"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.176 0 0" radius="0.088"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.328 0 0" radius="0.088"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.404 0 0" radius="0.08"/>
    <sphere link="r_elbow_flex_link" xyz="0.006 0 0" radius="0.088"/>
    <sphere link="r_forearm_roll_link" xyz="0.0082 0 0" radius="0.0451"/>
    <sphere link="r_forearm_roll_link" xyz="0.0738 0 0" radius="0.0451"/>
    <sphere link="r_forearm_roll_link" xyz="0.155 0 0.006" radius="0.06"/>
    <sphere link="r_forearm_roll_link" xyz="0.226 0 0.006" radius="0.066"/>
    <sphere link="r_forearm_roll_link" xyz="0.297 0 0.006" radius="0.06"/>
    <sphere link="r_wrist_flex_link" xyz="-0.005 0 -0.002" radius="0.04"/>
    <sphere link="r_wrist_roll_link" xyz="0.077 0 0" radius="0.0528"/>
    <sphere link="r_wrist_roll_link" xyz="0.145 -0.02 0" radius="0.022"/>
    <sphere link="r_wrist_roll_link" xyz="0.145 0.02 0" radius="0.022"/>
    <sphere link="r_wrist_roll_link" xyz="0.182 0 0" radius="0.0165"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.029 0 -0.4062" radius="0.1073"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.029 0 -0.2358" radius="0.1073"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.015 0 -0.321" radius="0.1397"/>
    <sphere link="l_shoulder_pan_link" xyz="0 0 -0.004" radius="0.1397"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1 0 0" radius="0.1419"/>
    <sphere link="l_shoulder_lift_link" xyz="-0.003 0 0" radius="0.1397"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.176 0 0" radius="0.088"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.328 0 0" radius="0.088"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.404 0 0" radius="0.08"/>
    <sphere link="l_elbow_flex_link" xyz="0.006 0 0" radius="0.088"/>
    <sphere link="l_forearm_roll_link" xyz="0.0082 0 0" radius="0.0451"/>
    <sphere link="l_forearm_roll_link" xyz="0.0738 0 0" radius="0.0451"/>
    <sphere link="l_forearm_roll_link" xyz="0.155 0 0.006" radius="0.06"/>
    <sphere link="l_forearm_roll_link" xyz="0.226 0 0.006" radius="0.066"/>
    <sphere link="l_forearm_roll_link" xyz="0.297 0 0.006" radius="0.06"/>
    <sphere link="l_wrist_flex_link" xyz="-0.005 0 -0.002" radius="0.04"/>
    <sphere link="l_wrist_roll_link" xyz="0.077 0 0" radius="0.0528"/>
    <sphere link="l_wrist_roll_link" xyz="0.145 -0.02 0" radius="0.022"/>
    <sphere link="l_wrist_roll_link" xyz="0.145 0.02 0" radius="0.022"/>
    <sphere link="l_wrist_roll_link" xyz="0.182 0 0" radius="0.0165"/>
  </pipc>
</robot>
